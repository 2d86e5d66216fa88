/** The order of convergence: the least-squares slope of log error over log step. */
export function fittedOrder(steps: readonly number[], errors: readonly number[]): number {
  const mean = steps.reduce((sum, step) => sum + Math.log(step), 0) / steps.length;
  const offsets = steps.map((step) => Math.log(step) - mean);
  const rise = offsets.reduce((sum, offset, k) => sum + offset * Math.log(errors[k]), 0);
  return rise / offsets.reduce((sum, offset) => sum + offset * offset, 0);
}
