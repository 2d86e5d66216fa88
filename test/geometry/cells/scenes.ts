// Seeded scenes of conduits, barriers and wells, which lie on or close beside faces and each other.

import { simplexMesh } from "../../../meshes/mesh.js";
import { boxMesh } from "../../../meshes/meshing/box.js";
import { solve } from "../../../src/run/solve.js";
import { seeded, shakenBox } from "../../support.js";

const GAPS = [0, 1e-12, 1e-9, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 0.25];

/** A segment in n parts, or a triangle in n². */
function sheet(name, [a, b, c], n) {
  const [xyz, nodes, index] = [[], [], {}];
  const node = (i, j) => {
    index[`${i} ${j}`] ??= xyz.push(...a.map((x, k) => x + (i / n) * (b[k] - x) + (j / n) * ((c ?? a)[k] - x))) / 3 - 1;
    return index[`${i} ${j}`];
  };
  for (let i = 0; i < n; i++) {
    if (!c) nodes.push(node(i, 0), node(i + 1, 0));
    for (let j = 0; c && i + j < n; j++) {
      nodes.push(node(i, j), node(i + 1, j), node(i, j + 1));
      if (i + j + 1 < n) nodes.push(node(i + 1, j), node(i + 1, j + 1), node(i, j + 1));
    }
  }
  return simplexMesh(name, c ? 2 : 1, xyz, nodes);
}

function randomScene(seed, dim) {
  const random = seeded(seed);
  const pick = (list) => list[Math.floor(list.length * random())];
  const point = () => [0, 1, 2].map((axis) => (axis < dim ? 0.04 + 0.66 * random() + 0.26 * +(random() < 0.5) : 0));
  const spans = ([a, b, c]) => {
    const [u, v] = [b, c ?? b].map((end) => end.map((x, k) => x - a[k]));
    return (
      Math.hypot(...u.map((x, k) => (c ? u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3] : x))) > 0.2
    );
  };
  const corners = [];
  for (const count = 2 + Math.floor(3 * random()); corners.length < count; ) {
    const [kind, axis, gap, level] = [random(), Math.floor(dim * random()), pick(GAPS), pick([0.25, 0.5])];
    let points = Array.from({ length: dim }, point);
    if (kind < 0.3) points = points.map((one) => one.with(axis, level + gap));
    else if (kind < 0.55 && corners.length > 0) points = pick(corners).map((one) => one.with(axis, one[axis] + gap));
    if (spans(points) && points.flat().every((x) => x < 0.98)) corners.push(points);
  }
  const box = { min: Array(dim).fill(0), max: Array(dim).fill(1), size: dim === 2 ? 0.125 : 0.25, name: "rock" };
  const regions = { rock: { conductivity: 1 } };
  const meshes = [random() < 0.7 ? boxMesh(box) : shakenBox(box, seed)];
  corners.forEach((points, k) => {
    meshes.push(sheet(`f${k}`, points, 2 + Math.floor(4 * random())));
    regions[`f${k}`] = { conductivity: 10 ** (pick([-8, 3]) + 3 * random()), cross_section: 1e-3 };
  });
  const hasWell = dim === 3 && random() < 0.3;
  if (hasWell) {
    meshes.push(sheet("well", [point(), point().with(2, 0.02)], 4));
    regions.well = { conductivity: 1e4, cross_section: 1e-4, radius: 0.005 };
  }
  return { dim, meshes, regions, hasWell };
}

/** The same scene with its fractures, elements and each element's nodes in another order. */
function shuffled(scene, seed) {
  const random = seeded(seed);
  const mixed = (list) =>
    list
      .map((one) => [random(), one])
      .sort((a, b) => a[0] - b[0])
      .map(([, one]) => one);
  const meshes = scene.meshes.map((mesh) => {
    const { name, dim } = mesh.regions.find(
      (region) => mesh.cells[region.dim].count > 0 && !region.name.startsWith("."),
    );
    const { count, nodes } = mesh.cells[dim];
    const order = mixed(Array.from({ length: mesh.xyz.length / 3 }, (_, node) => node));
    const cells = Array.from({ length: count }, (_, c) =>
      mixed([...nodes.subarray((dim + 1) * c, (dim + 1) * (c + 1))]),
    );
    const xyz = order.flatMap((node) => [...mesh.xyz.subarray(3 * node, 3 * node + 3)]);
    return simplexMesh(
      name,
      dim,
      xyz,
      mixed(cells)
        .flat()
        .map((node) => order.indexOf(node)),
    );
  });
  return { ...scene, meshes: mixed(meshes) };
}

/** Solves for a unit drop of head along x. The scene is first scaled, turned about z and shifted; the flux is scaled back. */
async function fluxOf({ dim, meshes, regions }, keys, { scale = 1, angle = 0, shift = [0, 0, 0] } = {}) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const moved = meshes.map((mesh) => ({
    ...mesh,
    xyz: mesh.xyz.map((_, k) => {
      const [x, y, z] = mesh.xyz.subarray(k - (k % 3));
      return scale * [cos * x - sin * y, sin * x + cos * y, z][k % 3] + shift[k % 3];
    }),
  }));
  const scaled = Object.entries(regions).map(([name, { conductivity, cross_section, radius }]) => [
    name,
    name === "rock"
      ? { conductivity }
      : {
          conductivity,
          cross_section: cross_section * scale ** (radius ? 2 : 1),
          ...(radius && { radius: radius * scale }),
        },
  ]);
  const along = `(${cos} * (x - ${shift[0]}) + ${sin} * (y - ${shift[1]})) / ${scale}`;
  const boundaries = { in: { where: `${along} < 1e-6`, head: 1 }, out: { where: `${along} > 1 - 1e-6`, head: 0 } };
  const { summary } = await solve(
    { meshes: moved, regions: Object.fromEntries(scaled), boundaries, ...keys },
    { threads: 1 },
  );
  return { flux: summary.flux.in / scale ** (dim - 2), iterations: summary.solver.iterations };
}

/** The relative changes of a scene's flux, and the multigrid's iterations. */
export async function changesOf(seed, dim, coupling) {
  const scene = randomScene(seed, dim);
  const keys = { coupling, solver: { method: "cholesky" } };
  const { flux } = await fluxOf(scene, keys);
  const change = async (...other) => (await fluxOf(...other)).flux / flux - 1;
  const sealed = { ...scene.regions, f0: { conductivity: 1e-12, cross_section: 1e-3 } };
  return {
    hasWell: scene.hasWell,
    order: Math.abs(await change(shuffled(scene, seed), keys)),
    moved: Math.abs(await change(scene, keys, { scale: 1000, angle: seed, shift: [5e5, 6e6, 0] })),
    sealed: await change({ ...scene, regions: sealed }, keys),
    iterations: (await fluxOf(scene, { coupling, solver: { method: "amg" } })).iterations,
  };
}
