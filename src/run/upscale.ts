// The equivalent conductivity of a problem's box: one steady flow for each axis and realisation.

import { InputError } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import { pause } from "../../core/run-options.js";
import { plainContext } from "../features/flow/context.js";
import type { ProblemInput } from "../features/schema.js";
import type { Block, Response, Walls } from "../features/upscale/block.js";
import { blockOf, drivenAlong, noResponse, responseOf } from "../features/upscale/block.js";
import { realisationOf, rockOf } from "../features/upscale/realisation.js";
import type { PrincipalAxis, Tensor } from "../features/upscale/tensor.js";
import { fitTensor, principalAxes, statisticsOf } from "../features/upscale/tensor.js";
import type { Problem } from "../problem/problem.js";
import { asProblem } from "./read-problem.js";
import { assemble } from "./simulation.js";

export interface UpscaleOptions extends RunOptions {
  /** Realisation k, counted from 0, raises every seed of the problem by k. */
  readonly realisations?: number;
  /** `auto`, the default, is `linear` if a linear head solves the first realisation, and else `permeameter`. */
  readonly walls?: Walls | "auto";
}

export interface Upscaled {
  /** The mean over the realisations, with a row and a column for each of `axes`. */
  readonly conductivity: Tensor;
  /** Between the realisations, if there are several. */
  readonly standard_deviation?: Tensor;
  /** Of the mean. */
  readonly principal: readonly PrincipalAxis[];
  readonly axes: readonly string[];
  readonly walls: Walls;
  /** `seed` is the first of the problem's seeds, if it has any. */
  readonly realisations: readonly { readonly seed?: number; readonly conductivity: Tensor }[];
  readonly warnings: readonly string[];
}

/** A head within this share of its fall from a linear one is linear. */
const UNDISTURBED = 1e-3;
/** A principal value below zero by less than this share of the largest is the solver's error. */
const NOISE = 1e-6;

async function respond(block: Block, axis: number, walls: Walls, options: RunOptions): Promise<Response> {
  const isOpen = walls === "linear" ? block.axes.some((one) => block.reached[one] > 0) : block.reached[axis] === 2;
  if (!isOpen) return noResponse(axis);
  const context = plainContext(options);
  try {
    const problem = drivenAlong(block, axis, walls);
    problem.reportTo((message) => options.onWarning?.(message));
    const { flow } = await assemble(problem, context);
    flow.solveSteadyState();
    return responseOf(block, axis, walls, flow);
  } finally {
    for (const session of context.sessions) session.dispose();
  }
}

/** With `auto`, sealed walls are used only if the rock disturbs a linear head, since they would disturb it themselves. */
async function respondToAll(block: Block, walls: Walls | "auto", options: RunOptions): Promise<[Walls, Response[]]> {
  const tried = walls === "auto" ? "linear" : walls;
  const responses: Response[] = [];
  for (const axis of block.axes) {
    const response = await respond(block, axis, tried, options);
    if (walls === "auto" && !(response.disturbance <= UNDISTURBED)) return respondToAll(block, "permeameter", options);
    responses.push(response);
  }
  return [tried, responses];
}

function isIndefinite(tensor: Tensor): boolean {
  const values = principalAxes(tensor).map(({ conductivity }) => conductivity);
  return !(Math.min(...values) >= -NOISE * values[0]);
}

/** The equivalent conductivity of the box of a problem. Its boundaries, sources and time play no part. */
export async function upscale(input: string | Problem | ProblemInput, options: UpscaleOptions = {}): Promise<Upscaled> {
  const { realisations: count = 1 } = options;
  if (!Number.isInteger(count) || count < 1)
    throw new InputError({ file: "options", key: "realisations" }, `${count} is no count`, "Give 1 or more");
  const rock = rockOf(asProblem(input));
  const warnings = new Set<string>();
  const onWarning = (message: string): void => {
    if (!warnings.has(message)) options.onWarning?.(message);
    warnings.add(message);
  };
  const inner = { threads: options.threads, signal: options.signal, onWarning };
  const realisations: Upscaled["realisations"][number][] = [];
  let [walls, axes] = [options.walls ?? "auto", [] as readonly number[]];
  for (let k = 0; k < count; k++) {
    await pause(options, "upscale", k / count);
    const [problem, [seed]] = realisationOf(rock, k);
    if (count > 1 && seed === undefined) {
      const remedy = "Give a network to generate or a matern field, or leave out --realisations";
      throw new InputError(rock.origin.at(), "nothing in the problem is random", remedy);
    }
    const block = blockOf(problem, inner);
    const [used, responses] = await respondToAll(block, walls, inner);
    [walls, axes] = [used, block.axes];
    realisations.push({ seed, conductivity: fitTensor(axes, responses) });
  }
  const tensors = realisations.map(({ conductivity }) => conductivity);
  const indefinite = tensors.filter(isIndefinite).length;
  if (indefinite > 0) {
    onWarning(
      `${count > 1 ? `${indefinite} of ${count} tensors have` : "The tensor has"} a negative principal value: a few paths carry the water, and the box does not act as a continuum. Take a larger box, or --walls linear for an upper bound`,
    );
  }
  const { mean, deviation } = statisticsOf(tensors);
  return {
    conductivity: mean,
    standard_deviation: deviation,
    principal: principalAxes(mean),
    axes: axes.map((axis) => "xyz"[axis]),
    walls: walls as Walls,
    realisations,
    warnings: [...warnings],
  };
}
