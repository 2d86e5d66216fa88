// Our linear solvers beside PETSc's and CHOLMOD, on the system that `--export-system` writes.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { report } from "../../core/run-options.js";
import { writeFile } from "../../meshes/formats/files.js";
import { writeMesh } from "../../meshes/formats/mesh-files.js";
import type { Summary } from "../../src/results/summary.js";
import type { Entry, Table } from "../../src/results/table.js";
import { nonMatchingCube, stepsFor, unevenBox } from "../../src/verify/models/fractured-cube.js";
import { runMortise } from "../programs.js";
import { describePeers, type Peers, type Run, runPeers } from "../solver-peers.js";
import type { BenchSuite } from "../suite.js";

const TOLERANCE = 1e-8;
const SCALES = {
  quick: { tetrahedra: 3_000, cap: 1 },
  normal: { tetrahedra: 100_000, cap: 8 },
  full: { tetrahedra: 400_000, cap: 20 },
};
const CASES = [
  { name: "no fractures", fractures: 0, coupling: "auto", hasCholesky: true },
  { name: "4 fractures, mortar-p0", fractures: 4, coupling: "mortar-p0", hasCholesky: true },
  { name: "4 fractures, auto", fractures: 4, coupling: "auto", hasCholesky: false },
];

function runOurs(
  problem: string,
  output: string,
  method: string,
  threads: number,
  exports: boolean,
): Run & { unknowns: number } {
  const flags = ["--solver", method, "--threads", `${threads}`, "--no-report", ...(exports ? ["--export-system"] : [])];
  const { solver, seconds, unknowns } = runMortise<Summary>(["solve", problem, "-o", output, ...flags]).json;
  const name = `mortise ${solver.method}, ${threads} thread${threads > 1 ? "s" : ""}`;
  return {
    name,
    seconds: seconds.solve,
    iterations: solver.iterations,
    residual: solver.residual,
    end: "converged",
    unknowns,
  };
}

/** Each of our times over that of the fastest of these peers. */
function ratios(name: string, ours: readonly Run[], peers: readonly Run[]): Entry[][] {
  const [best] = peers.filter(({ end }) => end !== "failed").sort((one, other) => one.seconds - other.seconds);
  if (!best || ours.length === 0) return [];
  const peer = best.end === "stopped" ? `${best.name} (stopped)` : best.name;
  return [[name, peer, best.seconds, ...ours.map(({ seconds }) => seconds / best.seconds)]];
}

export const suite: BenchSuite = async (options) => {
  const { tetrahedra, cap } = SCALES[options.scale];
  const steps = stepsFor(tetrahedra);
  const [mesh, problem, output] = ["solvers-rock.vtu", "solvers.yaml", "solvers-run"].map((name) =>
    join(options.folder, name),
  );
  writeMesh(mesh, unevenBox(3, steps));
  const [rows, iterative, direct]: Entry[][][] = [[], [], []];
  let peers: Peers | undefined;
  for (const [index, { name, fractures, coupling, hasCholesky }] of CASES.entries()) {
    report(options, name, index / CASES.length);
    const { meshes = [], ...rest } = nonMatchingCube(steps, fractures);
    const input = {
      ...rest,
      meshes: ["solvers-rock.vtu", ...meshes.slice(1)],
      coupling,
      solver: { tolerance: TOLERANCE },
    };
    writeFile(problem, [JSON.stringify(input, null, 2)]);
    const amg = [1, 2].map((threads) => runOurs(problem, output, "amg", threads, threads === 2));
    peers = runPeers(output, TOLERANCE, cap);
    const cholesky = hasCholesky ? [1, 2].map((threads) => runOurs(problem, output, "cholesky", threads, false)) : [];
    const others = peers?.runs ?? [];
    for (const run of [...amg, ...cholesky, ...others]) {
      rows.push([name, amg[0].unknowns, run.name, run.iterations, run.seconds, run.residual, run.end]);
    }
    iterative.push(...ratios(name, amg, others));
    direct.push(
      ...ratios(
        name,
        cholesky,
        others.filter((run) => run.name === "CHOLMOD"),
      ),
    );
  }
  rmSync(output, { recursive: true, force: true });
  const columns = ["case", "peer", "its seconds", "ours / peer, 1 thread", "ours / peer, 2 threads"];
  const model = `A unit cube of ${6 * steps ** 3} uneven tetrahedra; the fractures cross, at a contrast of 1e4.`;
  const tables: Table[] = [
    {
      title: `Set-up and solve to a residual of ${TOLERANCE}`,
      columns: ["case", "unknowns", "solver", "iterations", "seconds", "residual", "end"],
      rows,
      note: `${model} Our seconds are seconds.solve of a fresh process. ${describePeers(peers, cap)}`,
    },
    {
      title: "Our AMG beside the fastest peer",
      columns,
      rows: iterative,
      note: "Where the peer was stopped, the true ratio is smaller.",
    },
    { title: "Our Cholesky beside CHOLMOD", columns, rows: direct },
  ];
  return tables.filter((table) => table.rows.length > 0);
};
