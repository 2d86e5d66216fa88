// The system on PETSc, under MPI. `driver.py` is the other end.
import { type RunOptions, report } from "../../../core/run-options.js";
import { norm } from "../../../core/sparse.js";
import { readBytes, writeFile } from "../../../meshes/formats/files.js";
import { membersOf } from "../bddc/incidence.js";
import { unassembledOperator } from "../bddc/unassembled.js";
import { iterate, type Recurrence } from "../krylov.js";
import type { Solver } from "../solver.js";
import { plainSpace } from "../space.js";
import type { System } from "../system.js";
import { bytesOf, divideAmongRanks, type Parts } from "./parts.js";
import { checkRankCount } from "./programs.js";
import { Ranks } from "./ranks.js";
import { checkedOptions, type PetscSettings } from "./settings.js";

type Settings = PetscSettings & { readonly tolerance: number; readonly max_iterations?: number };

const DEFAULT_ITERATIONS = 1000;
/** A smaller system is given fewer ranks than asked for, so that none is empty. */
const MIN_BLOCKS_A_RANK = 4;
/** Of `KSPConvergedReason`; the other negative ones are breakdowns. */
const OUT_OF_ITERATIONS = -3;

export function setUpPetsc(system: System, settings: Settings, options: RunOptions = {}): Solver {
  const petscOptions = checkedOptions(settings);
  const { petsc_preconditioner: preconditioner = "hypre", ranks: wanted = 1 } = settings;
  checkRankCount(wanted);
  const count = Math.max(
    1,
    Math.min(wanted, Math.floor(Math.min(system.size, system.blocks.count) / MIN_BLOCKS_A_RANK)),
  );
  if (count < wanted) options.onWarning?.(`The system is too small for ${wanted} ranks and runs on ${count}`);
  const ranks = new Ranks(count, options);
  try {
    const parts = divideAmongRanks(system, count, preconditioner === "hypre");
    for (let rank = 0; rank < count; rank++) {
      report(options, "solve", rank / count);
      writeFile(`${ranks.folder}/part.${rank}`, parts.content(rank));
    }
    const order = { ranks: count, preconditioner, options: petscOptions, coupled: parts.coupled };
    const ready = ranks.ask<{ version: string; preconditioner: string }>(order);
    const refine = iterate(unassembledOperator(system), plainSpace(system.size), correctionBy(ranks, parts, options));
    const maxIterations = settings.max_iterations ?? DEFAULT_ITERATIONS;
    return {
      method: "petsc",
      solve: (b, x, tolerance = settings.tolerance) => refine(b, x, { tolerance, maxIterations }),
      describe: () => ({
        petsc: ready.version,
        ranks: count,
        preconditioner: ready.preconditioner,
        coupled: parts.coupled,
      }),
      dispose: () => ranks.close(),
    };
  } catch (error) {
    ranks.close();
    throw error;
  }
}

function correctionBy(ranks: Ranks, { count, owned }: Parts, options: RunOptions): Recurrence {
  return (r, x, goal, maxIterations) => {
    const stop = { tolerance: Math.max(Number.EPSILON, goal / norm(r)), maxIterations };
    for (let rank = 0; rank < count; rank++) {
      writeFile(`${ranks.folder}/rhs.${rank}`, [bytesOf(Float64Array.from(membersOf(owned, rank), (u) => r[u]))]);
    }
    const { iterations, reason, unused } = ranks.ask<{ iterations: number; reason: number; unused: string[] }>(stop);
    for (const name of unused) options.onWarning?.(`PETSc did not use the option ${name}: check its spelling`);
    for (let rank = 0; rank < count; rank++) {
      const values = new Float64Array(new Uint8Array(readBytes(`${ranks.folder}/solution.${rank}`)).buffer);
      membersOf(owned, rank).forEach((unknown, k) => {
        x[unknown] += values[k];
      });
    }
    return { iterations, end: reason > 0 ? "reached" : reason === OUT_OF_ITERATIONS ? "exhausted" : "breakdown" };
  };
}
