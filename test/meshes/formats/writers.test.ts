import { expect, test } from "vitest";
import { formatElementData, formatMsh } from "../../../meshes/formats/msh/writer.js";
import { simplexMesh } from "../../../meshes/mesh.js";
import { boxMesh } from "../../../meshes/meshing/box.js";
import { seeded } from "../../support.js";
import { MSH22, MSH41, VTU } from "./samples.js";
import { content, parse, WRITERS, written } from "./support.js";

test.each(WRITERS)("%j keeps every bit of coordinates and data", (writer) => {
  const random = seeded(1);
  const any = () => (random() + random() * 2 ** -32 - 0.5) * 10 ** Math.floor(80 * random() - 40);
  const mesh = boxMesh({ min: [0, 0, 0], max: [1, 1, 1], size: 0.25 });
  mesh.xyz.set(mesh.xyz.map(any));
  mesh.xyz.set([-0, 5e-324, 5e6 + 1e-9]);
  const values = mesh.cells.map(({ count }) => Float64Array.from({ length: 3 * count }, any));
  values[3].set([NaN, Infinity, -Infinity]);
  const whole = { ...mesh, fields: [{ name: "velocity", components: 3, values }] };
  expect(content(parse(written(whole, writer)))).toEqual(content(whole));
});

test.each(WRITERS)("%j keeps tags that are distinct", (writer) => {
  const mesh = simplexMesh("well", 1, [0, 0, 0, 1, 0, 0, 2, 0, 0], [0, 1, 1, 2]);
  mesh.cells[1].tags.set([70, 3]);
  expect([...parse(written(mesh, writer)).cells[1].tags]).toEqual([70, 3]);
});

test.each(WRITERS)("%j holds a mesh with no cells", (writer) => {
  const mesh = simplexMesh("none", 2, [], []);
  expect(content(parse(written(mesh, writer)))).toEqual(content(mesh));
});

test("arrays of several blocks, stored and deflated", () => {
  const random = seeded(2);
  const mesh = boxMesh({ min: [0, 0], max: [1, 1], size: 1 / 256 }); // Its noise fills exactly one block.
  const values = mesh.cells.map(({ count }) => Float64Array.from({ length: count }, () => random() / 3));
  const back = parse(written({ ...mesh, fields: [{ name: "noise", components: 1, values }] }, { format: "vtu" }));
  expect(back.cells[2].nodes.every((node, k) => node === mesh.cells[2].nodes[k])).toBe(true);
  expect(back.fields[0].values[2].every((value, k) => value === values[2][k])).toBe(true);
});

test("names stay text", () => {
  const name = '<a b="c">&\n$EndPhysicalNames';
  const mesh = simplexMesh(name, 1, [0, 0, 0, 1, 0, 0], [0, 1]);
  const values = [[], [1], [], []].map((part) => Float64Array.from(part));
  const fields = [name, "region"].map((own) => ({ name: own, components: 1, values }));
  const names = (format) => {
    const back = parse(written({ ...mesh, fields }, { format }));
    return [back.regions[0].name, ...back.fields.map((field) => field.name)];
  };
  expect(names("vtu")).toEqual([name, name, "region"]);
  expect(names("msh22")[0]).toBe("<a b='c'>& $EndPhysicalNames");
});

test("regions of a later version are refused", () => {
  const text = written(parse(MSH41), { format: "vtu", binary: false }).toString();
  const versionTag = [...Buffer.from('{"version":1')].join(" ");
  expect(() => parse(text.replace(versionTag, `${versionTag.slice(0, -2)}50`))).toThrow(/version 2.*Update mortise/);
});

test.each([2.2, 4.1])("later times can be appended to MSH %d", (version) => {
  const mesh = parse(MSH22);
  const later = { ...mesh, fields: [{ ...mesh.fields[1], name: "head" }] };
  const first = formatMsh({ ...mesh, fields: [mesh.fields[0]] }, { version });
  expect(content(parse(Buffer.concat([...first, ...formatElementData(later, { version }, 0.5, 1)])))).toEqual(
    content(mesh),
  );
});

test("another program's `region` gives regions, and keeps its numbers", () => {
  const mesh = parse(VTU.replace("MaterialIDs", "region").replace(">0 1 2<", ">7 5 9<"));
  const back = parse(written(mesh, { format: "vtu" }));
  expect(back.regions.map(({ name }) => name)).toEqual(["region_7", "region_5", "region_9"]);
  expect(back.fields[0].name).toBe("region");
  expect(back.fields[0].values.map((part) => part[0])).toEqual([undefined, 7, 5, 9]);
});
