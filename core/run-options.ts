export interface Progress {
  readonly stage: string;
  /** The share of the stage that is done, from 0 to 1. */
  readonly fraction: number;
}

/** What every long call accepts. */
export interface RunOptions {
  /** The most to use, up to 256. Defaults to the machine's cores, or to a container's CPU quota if that is less. */
  readonly threads?: number;
  /** Checked at each report of progress; the call then throws its reason. A timer can fire only between stages and steps. */
  readonly signal?: AbortSignal;
  /** Called as the work goes on. */
  readonly onProgress?: (progress: Progress) => void;
  /** Receives the relative residual of each iteration of a linear solver. */
  readonly onResidual?: (residual: number) => void;
  /** Without it, only `solve` keeps its warnings, in the summary. */
  readonly onWarning?: (message: string) => void;
}

export function report(options: RunOptions, stage: string, fraction: number): void {
  options.onProgress?.({ stage, fraction });
  options.signal?.throwIfAborted();
}

/** Reports, and lets the event loop turn so that a timer or a key press can abort the run. */
export async function pause(options: RunOptions, stage: string, fraction: number): Promise<void> {
  if (options.signal) await new Promise((resume) => setTimeout(resume, 0));
  report(options, stage, fraction);
}

/** Adds up wall-clock seconds by stage. A stage timed inside another counts only for the inner one. */
export class Stopwatch<Stage extends string> {
  readonly seconds: Record<Stage, number>;
  private inner = 0;

  constructor(stages: readonly Stage[]) {
    this.seconds = Object.fromEntries(stages.map((stage) => [stage, 0])) as Record<Stage, number>;
  }

  time<T>(stage: Stage, work: () => T): T {
    const before = this.inner;
    const start = performance.now();
    try {
      return work();
    } finally {
      const elapsed = (performance.now() - start) / 1000;
      this.seconds[stage] = (this.seconds[stage] ?? 0) + elapsed - (this.inner - before);
      this.inner = before + elapsed;
    }
  }
}
