// Two meshes of one domain against each other, as in the transfer of a field, beside MEDCoupling.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { report } from "../../core/run-options.js";
import { readMesh } from "../../meshes/formats/mesh-files.js";
import { simplices } from "../../meshes/mesh.js";
import type { Entry, Table } from "../../src/results/table.js";
import { median, runMortise, runProgram, succeeds } from "../programs.js";
import type { BenchOptions } from "../suite.js";
import { writeScene } from "./peers.js";
import { gmshCube, hasGmsh, shakenBox, storedMesh } from "./scenes.js";

interface Printed {
  readonly intersections: Record<string, { pairs: number; volume?: number; area?: number }>;
  readonly seconds: { readonly intersect: number };
}

const SCRIPT = fileURLToPath(new URL("medcoupling_peer.py", import.meta.url));
/** The steps of the two cubes, and of the two squares. */
const STEPS = { 3: [0.04, 0.047], 2: [0.004, 0.0047] };
const SCALES = {
  quick: { coarsening: 4, repeats: 1, peerRepeats: 1 },
  normal: { coarsening: 1, repeats: 3, peerRepeats: 1 },
  full: { coarsening: 1, repeats: 5, peerRepeats: 3 },
};

function findMedcoupling(): string | undefined {
  const named = process.env.MORTISE_MEDCOUPLING_PYTHON;
  // -I keeps the user's folder out of the path of imports.
  return (named ? [named] : ["python3"]).find((python) => succeeds(python, ["-I", "-c", "import medcoupling"]));
}

export function overlaps(options: BenchOptions): Table {
  const { folder, scale, threads } = options;
  const { coarsening, repeats, peerRepeats } = SCALES[scale];
  const byGmsh = scale !== "quick" && hasGmsh();
  const python = findMedcoupling();
  const rows = ([3, 2] as const).map((dim, k): Entry[] => {
    report(options, "overlaps", k / 2);
    const files = STEPS[dim]
      .map((step) => coarsening * step)
      .map((step) =>
        dim === 3 && byGmsh
          ? gmshCube(folder, step)
          : storedMesh(folder, `shaken-${dim}d-${step}`, () => shakenBox(dim, step)),
      );
    const kind = `${dim}d-${dim}d`;
    const [all, one] = [threads, 1].map((count) =>
      median(repeats, () => {
        const { json } = runMortise<Printed>(["intersect", ...files, ...(count ? ["--threads", `${count}`] : [])]);
        return { ...json.intersections[kind], seconds: json.seconds.intersect };
      }),
    );
    const ours = [kind, all.pairs, all.seconds, one.seconds];
    if (!python) return ours;
    const scene = join(folder, "scene.bin");
    const [source, target] = files.map((file) => simplices(readMesh(file), dim));
    writeScene(scene, source, target);
    const peer = median<{ seconds: number; measure: number; version: string }>(peerRepeats, () =>
      JSON.parse(runProgram(python, ["-I", SCRIPT, scene, `${dim}`]).stdout),
    );
    rmSync(scene);
    const difference = Math.abs(peer.measure / (all.volume ?? all.area ?? NaN) - 1);
    return [
      ...ours,
      `MEDCoupling ${peer.version}`,
      peer.seconds,
      peer.seconds / all.seconds,
      peer.seconds / one.seconds,
      difference,
    ];
  });
  const ofPeer = python
    ? "The peer is MEDCouplingRemapper.prepare, P0P0, on one thread; it gives the measures, and no corners."
    : "MEDCoupling did not run: set MORTISE_MEDCOUPLING_PYTHON to a Python that imports medcoupling.";
  return {
    title: "Two meshes of a cube, and two of a square",
    columns: [
      "kind",
      "pairs",
      "s",
      "s, 1 thread",
      "peer",
      "peer's s",
      "ratio",
      "ratio, 1 thread",
      "measure differs by",
    ],
    rows,
    note: `From arrays in memory to all pieces in memory, in a fresh process; the median of ${repeats}. The cubes are ${byGmsh ? "Gmsh's" : "shaken regular meshes"}. ${ofPeer}`,
  };
}
