import { rmSync } from "node:fs";
import { join } from "node:path";
import { report } from "../../core/run-options.js";
import { writeFile } from "../../meshes/formats/files.js";
import { readMesh } from "../../meshes/formats/mesh-files.js";
import { simplices } from "../../meshes/mesh.js";
import { linePlot } from "../../src/results/plot.js";
import type { Entry, Table } from "../../src/results/table.js";
import { overlaps } from "../intersect/overlaps.js";
import { buildPeer, type PeerResult, writeScene } from "../intersect/peers.js";
import { cubeFile, discs, faultsAndTunnel, hasGmsh, planes, ridge, stepFor, storedMesh } from "../intersect/scenes.js";
import { median, runMortise } from "../programs.js";
import type { BenchOptions, BenchSuite } from "../suite.js";

interface Printed {
  readonly intersections: { readonly "2d-3d": { readonly pairs: number; readonly area: number } };
  readonly seconds: { readonly intersect: number };
  readonly phases: { readonly setUp: number; readonly pairs: number };
}

type Timing = Printed["phases"] & { seconds: number; count: number; area: number; gigabytes: number };

const SIZES = {
  quick: { series: [4000, 33_000], headline: 33_000, repeats: 1 },
  normal: { series: [33_000, 125_000, 500_000, 1e6, 2e6], headline: 1e6, repeats: 3 },
  full: { series: [33_000, 125_000, 500_000, 1e6, 2e6], headline: 1e6, repeats: 5 },
};
const SEARCHES = ["auto", "bih", "bih-front", "full-front"];
/** dune-grid-glue takes minutes on larger meshes. */
const MAX_FOR_DUNE = 40_000;

function time(files: readonly string[], repeats: number, ...flags: string[]): Timing {
  return median(repeats, () => {
    const { json, gigabytes } = runMortise<Printed>(["intersect", ...files, "--kinds", "2d-3d", ...flags]);
    const { pairs: count, area } = json.intersections["2d-3d"];
    return { ...json.phases, seconds: json.seconds.intersect, count, area, gigabytes };
  });
}

/** The rock's file and the fractures', which are meshed at twice its step. */
function sceneFiles(folder: string, name: "planes" | "discs" | "ridge", tetrahedra: number, byGmsh: boolean): string[] {
  const size = 2 * stepFor(tetrahedra);
  const rock =
    name === "ridge"
      ? storedMesh(folder, `ridge-${tetrahedra}`, () => ridge(tetrahedra))
      : cubeFile(folder, tetrahedra, byGmsh);
  return [
    rock,
    storedMesh(folder, `${name}-fractures-${size}`, () => ({ planes, discs, ridge: faultsAndTunnel })[name](size)),
  ];
}

function besidePeers(options: BenchOptions, byGmsh: boolean): Table {
  const { folder, scale, threads } = options;
  const { headline, repeats } = SIZES[scale];
  const [cgal, dune] = (["cgal", "dune"] as const).map((name) =>
    scale === "quick" ? undefined : buildPeer(name, folder),
  );
  const peers = {
    CGAL: cgal && ((scene: string): PeerResult => cgal(scene, "10")),
    "CGAL, cutoff 1000": cgal && ((scene: string): PeerResult => cgal(scene, "1000")),
    "dune-grid-glue": dune,
  };
  const small = headline > MAX_FOR_DUNE ? [["planes", 33_000] as const] : [];
  const scenes = [...small, ...(["planes", "discs", "ridge"] as const).map((name) => [name, headline] as const)];
  const rows = scenes.flatMap(([name, size], k): Entry[][] => {
    report(options, "peers", k / scenes.length);
    const files = sceneFiles(folder, name, size, byGmsh);
    const [rock, fractures] = files.map((file) => readMesh(file));
    const scene = join(folder, "scene.bin");
    writeScene(scene, simplices(rock, 3), simplices(fractures, 2));
    const [all, one] = [
      time(files, repeats, ...(threads ? ["--threads", `${threads}`] : [])),
      time(files, repeats, "--threads", "1"),
    ];
    const ours = [name, rock.cells[3].count, all.count, all.seconds, one.seconds, all.gigabytes];
    const compare = (peer: string, { seconds, area }: PeerResult): Entry[] => [
      ...ours,
      peer,
      seconds,
      seconds / all.seconds,
      seconds / one.seconds,
      Math.abs(area / all.area - 1),
    ];
    const compared = Object.entries(peers).flatMap(([peer, run]) =>
      run && (run !== dune || size <= MAX_FOR_DUNE)
        ? [
            compare(
              peer,
              median(run !== dune ? 3 : 1, () => run(scene)),
            ),
          ]
        : [],
    );
    rmSync(scene);
    return compared.length > 0 ? compared : [ours];
  });
  return {
    title: "Triangles against tetrahedra, beside the peers that are installed",
    columns: [
      "scene",
      "tetrahedra",
      "pairs",
      "s",
      "s, 1 thread",
      "GB",
      "peer",
      "peer's s",
      "ratio",
      "ratio, 1 thread",
      "area differs by",
    ],
    rows,
    note: `From arrays in memory to all pieces in memory, in a fresh process; the median of ${repeats}. The cube is ${byGmsh ? "Gmsh's" : "a shaken regular mesh"}.`,
  };
}

function searches(options: BenchOptions, byGmsh: boolean): Table {
  const { series, headline } = SIZES[options.scale];
  const scenes = [
    ...series.map((size) => ["planes", size] as const),
    ["discs", headline] as const,
    ["ridge", Math.min(headline, 125_000)] as const,
  ];
  const results = scenes.map(([name, size], k) => {
    report(options, "searches", k / scenes.length);
    const files = sceneFiles(options.folder, name, size, byGmsh);
    return {
      name,
      size: readMesh(files[0]).cells[3].count,
      timings: SEARCHES.map((search) => time(files, 1, "--search", search, "--threads", "1")),
    };
  });
  const curves = SEARCHES.map((name, s) => ({
    name,
    points: results.slice(0, series.length).map(({ size, timings }) => [size, timings[s].seconds] as const),
  }));
  const plot = linePlot(
    "Two planes in a cube, on one thread",
    { label: "tetrahedra", isLogarithmic: true },
    { label: "seconds", isLogarithmic: true },
    curves,
  );
  writeFile(join(options.folder, "intersect.svg"), [plot ?? ""]);
  return {
    title: "The searches, on one thread",
    columns: ["scene", "tetrahedra", "pairs", ...SEARCHES.flatMap((search) => [`${search}: set-up`, "pairs"])],
    rows: results.map(({ name, size, timings }) => [
      name,
      size,
      timings[0].count,
      ...timings.flatMap(({ setUp, pairs }) => [setUp, pairs]),
    ]),
    note: "Seconds of one run. The plot is intersect.svg.",
    passes: results.every(({ timings }) =>
      timings.every(({ count, area }) => count === timings[0].count && area === timings[0].area),
    ),
  };
}

function growth({ folder }: BenchOptions): Table {
  const rows = (["planes", "discs"] as const).map((name) => {
    const [small, large] = [1e6, 1e7].map((size) => time(sceneFiles(folder, name, size, false), 3));
    return [name, small.seconds, large.seconds, large.seconds / small.seconds, large.count, large.gigabytes];
  });
  return {
    title: "From 1M to 10M tetrahedra",
    columns: ["scene", "s at 1M", "s at 10M", "ratio", "pairs at 10M", "GB at 10M"],
    rows,
    note: "On shaken regular meshes.",
  };
}

export const suite: BenchSuite = async (options) => {
  const byGmsh = options.scale !== "quick" && hasGmsh();
  return [
    besidePeers(options, byGmsh),
    overlaps(options),
    searches(options, byGmsh),
    ...(options.scale === "full" ? [growth(options)] : []),
  ];
};
