// Arrarás and Portero, "Decoupling mixed finite elements on hierarchical triangular grids": Tables 1 to 5.
import { pause } from "../../../../../core/run-options.js";
import type { Table } from "../../../../results/table.js";
import { fittedOrder } from "../../../verification/order.js";
import type { Suite, VerifyOptions } from "../../../verification/suite.js";
import { DISCONTINUOUS, errorsOf, type KnownSolution, SMOOTH } from "../cases.js";

const NORMS = ["head", "headAtMost", "postProcessed", "normalFlux"] as const;
const POST_PROCESSED = 2;
const MAX_DEVIATION = 0.01;
const MIN_ORDER = 1.7;

/** The step, the level, and the errors in the order of `NORMS`. The paper misprints 1.8256e-2 as 1.8256e-3. */
const TABLES_1_TO_4 = [
  [0.4, 3, 1.3948e-2, 3.2717e-2, 5.6553e-1, 1.0447e-1],
  [0.4, 4, 8.712e-3, 2.034e-2, 2.4799e-1, 5.8187e-2],
  [0.4, 5, 7.5778e-3, 1.8256e-2, 1.6123e-1, 5.2154e-2],
  [0.4, 6, 7.7539e-3, 1.8446e-2, 1.51e-1, 5.2289e-2],
  [0.2, 3, 9.9587e-3, 3.0892e-2, 4.7129e-1, 8.58e-2],
  [0.2, 4, 2.9405e-3, 9.3021e-3, 1.4528e-1, 2.9946e-2],
  [0.2, 5, 2.1206e-3, 5.0352e-3, 5.5718e-2, 1.4575e-2],
  [0.2, 6, 1.9511e-3, 4.6947e-3, 4.0916e-2, 1.2743e-2],
  [0.1, 3, 1.0282e-2, 3.2036e-2, 4.9077e-1, 8.9694e-2],
  [0.1, 4, 2.7437e-3, 9.4528e-3, 1.4819e-1, 3.0881e-2],
  [0.1, 5, 7.5382e-4, 2.6495e-3, 4.4715e-2, 1.0513e-2],
  [0.1, 6, 4.2576e-4, 1.0058e-3, 1.4333e-2, 3.6249e-3],
  [0.05, 3, 1.0264e-2, 3.2013e-2, 4.8997e-1, 8.965e-2],
  [0.05, 4, 2.7232e-3, 9.4278e-3, 1.4771e-1, 3.0849e-2],
  [0.05, 5, 7.0609e-4, 2.6247e-3, 4.4354e-2, 1.0482e-2],
  [0.05, 6, 1.8993e-4, 7.1625e-4, 1.3802e-2, 3.5917e-3],
  [0.025, 3, 1.0267e-2, 3.2083e-2, 4.8991e-1, 8.9639e-2],
  [0.025, 4, 2.7211e-3, 9.437e-3, 1.4766e-1, 3.0841e-2],
  [0.025, 5, 7.0099e-4, 2.6212e-3, 4.4307e-2, 1.0476e-2],
  [0.025, 6, 1.7894e-4, 7.1009e-4, 1.3763e-2, 3.5872e-3],
];
const TABLE_5 = [
  [0.1, 1, 2.4218e-2, 7.224e-2, 3.7393e-1, 2.7329e-1],
  [0.1, 2, 5.9113e-3, 1.8738e-2, 1.0901e-1, 8.0644e-2],
  [0.1, 3, 1.4637e-3, 4.6708e-3, 3.185e-2, 2.3434e-2],
  [0.1, 4, 3.6745e-4, 1.1656e-3, 9.5547e-3, 6.7958e-3],
  [0.1, 5, 9.2331e-5, 2.9124e-4, 2.9657e-3, 2.0113e-3],
];

async function compare(
  title: string,
  known: KnownSolution,
  published: number[][],
  options: VerifyOptions,
): Promise<Table> {
  const ours: number[][] = [];
  for (const [step, level] of published) {
    await pause(options, "verify", ours.length / published.length);
    const errors = errorsOf(known, level, step, options);
    ours.push([step, level, ...NORMS.map((norm) => errors[norm])]);
  }
  const deviations = ours.flatMap((row, r) =>
    NORMS.map((_, k) => (k === POST_PROCESSED ? 0 : Math.abs(row[2 + k] / published[r][2 + k] - 1))),
  );
  const deviation = Math.max(...deviations);
  const orderOf = (table: number[][]): number => {
    const finest = table.filter(([step]) => step === table[table.length - 1][0]);
    return fittedOrder(
      finest.map(([, level]) => 2 ** -level),
      finest.map((row) => row[2 + POST_PROCESSED]),
    );
  };
  const pairs = (r: number): string[] =>
    NORMS.flatMap((_, k) => [ours, published].map((table) => table[r][2 + k].toExponential(4)));
  return {
    title,
    columns: [
      "step",
      "level",
      ...["head rms", "head max", "fitted flux", "normal flux"].flatMap((name) => [name, "paper"]),
    ],
    rows: ours.map(([step, level], r) => [`${step}`, level, ...pairs(r)]),
    note:
      `Heads and normal fluxes differ from the paper's by at most ${deviation.toExponential(1)} (1 % agrees). ` +
      `The post-processed flux has order ${orderOf(ours).toFixed(3)} (paper ${orderOf(published).toFixed(3)}; ${MIN_ORDER} agrees); ` +
      "the paper does not give its rule at boundaries.",
    passes: deviation <= MAX_DEVIATION && orderOf(ours) >= MIN_ORDER,
  };
}

export const suite: Suite = async (options) => {
  const smooth = TABLES_1_TO_4.filter(([step, level]) => options.full || (step >= 0.1 && level <= 5));
  return [
    await compare("Hierarchical grids, a full tensor on a heptagon (Tables 1 to 4)", SMOOTH, smooth, options),
    await compare("Hierarchical grids, a jump of the conductivity (Table 5)", DISCONTINUOUS, TABLE_5, options),
  ];
};
