// The programs that run PETSc. They are named by the environment alone: a problem file must not start a program.
import { InputError } from "../../../core/errors.js";
import { checkLimit } from "../../../core/limits.js";

export const PETSC_PLACE = { file: "--solver petsc" } as const;
export const INSTALL = "On Debian or Ubuntu, install python3-petsc4py, petsc-dev and openmpi-bin";

export interface Python {
  readonly program: string;
  readonly env: NodeJS.ProcessEnv;
}

/** Loads the extension without starting MPI. */
const PROBE = "import numpy, petsc4py.lib; petsc4py.lib.ImportPETSc()";
/** Debian's link to PETSc comes with petsc-dev; without it, PETSC_DIR has to name one of these. */
const DEBIAN_BUILDS = "/usr/lib/petscdir";

const found = new Map<string, Python | undefined>();

export function scriptPath(name: string): string {
  return process.getBuiltinModule("node:url").fileURLToPath(new URL(name, import.meta.url));
}

/** An interpreter that imports petsc4py, with the environment that it needs. */
export function findPython(): Python | undefined {
  const { MORTISE_PYTHON, PETSC_DIR, PATH } = process.env;
  const key = JSON.stringify([MORTISE_PYTHON, PETSC_DIR, PATH]);
  if (!found.has(key)) {
    const { spawnSync } = process.getBuiltinModule("node:child_process");
    const programs = MORTISE_PYTHON ? [MORTISE_PYTHON] : ["python3", "/usr/bin/python3"];
    const environments = [{}, ...(PETSC_DIR ? [] : debianBuilds()).map((folder) => ({ PETSC_DIR: folder }))];
    const candidates = environments.flatMap((env) => programs.map((program) => ({ program: absolute(program), env })));
    // Python imports from the folder that it starts in, so that must not be the user's.
    const works = ({ program, env }: Python): boolean =>
      spawnSync(program, ["-c", PROBE], { cwd: scriptPath("."), env: { ...process.env, ...env } }).status === 0;
    found.set(key, candidates.find(works));
  }
  return found.get(key);
}

export function requirePython(): Python {
  const python = findPython();
  if (python) return python;
  const named = process.env.MORTISE_PYTHON;
  const fault = named
    ? `${named} (MORTISE_PYTHON) cannot import petsc4py`
    : "no Python that imports petsc4py was found";
  throw new InputError(PETSC_PLACE, fault, `${INSTALL}; or set MORTISE_PYTHON and PETSC_DIR to another installation`);
}

function absolute(program: string): string {
  return program.includes("/") ? process.getBuiltinModule("node:path").resolve(program) : program;
}

function debianBuilds(): string[] {
  const fs = process.getBuiltinModule("node:fs");
  const entries = (folder: string): string[] =>
    fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()
      ? fs.readdirSync(folder).map((name) => `${folder}/${name}`)
      : [];
  return entries(DEBIAN_BUILDS)
    .flatMap(entries)
    .filter((folder) => folder.endsWith("-real"));
}

/** The launcher and its arguments, up to the program that it starts. */
export function launcherCommand(ranks: number): string[] {
  const { MORTISE_MPIEXEC, MORTISE_MPIEXEC_ARGS = "" } = process.env;
  return [MORTISE_MPIEXEC || "mpiexec", ...splitWords(MORTISE_MPIEXEC_ARGS), "-n", `${ranks}`];
}

/** Splits at white space outside quotes. No shell sees the text. */
function splitWords(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** Whether the user or a batch system has a say in where the ranks run. */
function mayLeaveMachine(): boolean {
  const names = ["MORTISE_MPIEXEC", "MORTISE_MPIEXEC_ARGS", "SLURM_JOB_ID", "PBS_JOBID", "LSB_JOBID", "PE_HOSTFILE"];
  return names.some((name) => process.env[name]);
}

/** Keeps a slip of the pen, or a stranger's file, from filling the machine with processes. */
export function checkRankCount(ranks: number): void {
  if (mayLeaveMachine()) return;
  const max = Math.max(16, 4 * process.getBuiltinModule("node:os").availableParallelism());
  const remedy = "Use fewer, or name the hosts in MORTISE_MPIEXEC_ARGS";
  checkLimit({ file: "solver", key: "ranks" }, "ranks on this machine", ranks, max, remedy);
}

/** Open MPI reads its settings from variables, which other launchers ignore. The user's own come first. */
export function mpiEnvironment(python: Python): NodeJS.ProcessEnv {
  const onOneMachine = {
    OMPI_MCA_pml: "ob1",
    OMPI_MCA_btl: "self,vader",
    OMPI_MCA_mpi_yield_when_idle: "1", // A rank that spins would starve the one it waits for on a busy machine.
    OMPI_MCA_btl_vader_single_copy_mechanism: "none", // Containers forbid reading another process's memory.
    OMPI_MCA_hwloc_base_binding_policy: "none", // Else two runs at once take the same cores.
    PRTE_MCA_hwloc_default_binding_policy: "none",
  };
  return {
    OMP_NUM_THREADS: "1",
    OPENBLAS_NUM_THREADS: "1",
    OMPI_ALLOW_RUN_AS_ROOT: "1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
    OMPI_MCA_rmaps_base_oversubscribe: "1", // More ranks than cores: Open MPI 4, and then 5.
    PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
    ...(mayLeaveMachine() ? {} : onOneMachine),
    ...process.env,
    ...python.env,
  };
}
