import { InputError } from "../../../core/errors.js";

export const PETSC_PRECONDITIONERS = ["hypre", "bddc", "mumps"] as const;

export interface PetscSettings {
  /** The number of MPI processes; 1 by default. */
  readonly ranks?: number;
  /** `hypre`, the default, `bddc` or `mumps`. */
  readonly petsc_preconditioner?: (typeof PETSC_PRECONDITIONERS)[number];
  /** By name, with or without the leading dash. */
  readonly petsc_options?: Readonly<Record<string, string | number | boolean>>;
}

const TUNING = /^(coupled_)?(ksp|pc|mat|mg|sub)_\w+$/;
const WORD = /^[\w.+,-]+$/;
/** With no value these print to the terminal. With one they write files or open sockets. */
const REPORTS = ["ksp_monitor", "ksp_monitor_true_residual", "ksp_converged_reason", "ksp_view"];
const OUTSIDE = /view|monitor|reason|python|draw|plot|dump|file|save|load|dir$|ooc|icntl_22|socket|binary|saws|debug/i;

/**
 * The options as PETSc takes them. PETSc has options that write files and run code, and a problem file may come
 * from a stranger, so only those that tune a solver pass.
 */
export function checkedOptions({ petsc_options = {} }: PetscSettings): Record<string, string> {
  const entries = Object.entries(petsc_options).map(([key, value]) => {
    const name = key.replace(/^-/, "");
    if (value === true && REPORTS.includes(name)) return [name, ""];
    const text = `${value}`;
    if (TUNING.test(name) && WORD.test(text) && !OUTSIDE.test(name) && !OUTSIDE.test(text)) return [name, text];
    throw new InputError(
      { file: "solver.petsc_options", key },
      "a problem file may only tune PETSc's solvers (ksp_…, pc_…, mat_…, mg_…, sub_…) with words and numbers",
      "Pass this option in the environment variable PETSC_OPTIONS",
    );
  });
  return Object.fromEntries(entries);
}
