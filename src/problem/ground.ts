// The top of the rock, from which `depth` in a formula counts.
import { InputError, type Place } from "../../core/errors.js";
import { compileFormula, type Formula } from "./formula.js";

export interface Ground {
  /** The vertical axis. */
  readonly up: number;
  /** The height of the top over or under a point; NaN beside the rock. */
  top(point: readonly number[]): number;
}

/** That of gravity, unless the model does not extend along it: a model in 2D is then a section, with y up. */
export function verticalAxis(gravity: readonly number[], axes: readonly number[]): number {
  const steepest = gravity.findIndex((part) => Math.abs(part) === Math.max(...gravity.map(Math.abs)));
  return axes.includes(steepest) && gravity[steepest] !== 0 ? steepest : (axes.at(-1) ?? 2);
}

type Point = Readonly<Record<"x" | "y" | "z", number>>;

/** A formula in these variables and `depth`. The ground is asked for only when the depth is. */
export function formulaWithDepth<Name extends string>(
  text: string,
  variables: readonly Name[],
  place: Place,
  ground: () => Ground | undefined,
): Formula<Point & Readonly<Record<Name, number>>> {
  const { evaluate, reads } = compileFormula<Name | "depth">(text, [...variables, "depth"], place);
  type Values = Parameters<typeof evaluate>[0];
  if (!reads.has("depth")) return { evaluate: evaluate as (at: object) => number, reads };
  const depthAt = ({ x, y, z }: Point): number => {
    const [rock, point] = [ground(), [x, y, z]];
    const depth = rock ? rock.top(point) - point[rock.up] : Number.NaN;
    if (!Number.isNaN(depth)) return depth;
    throw new InputError(
      place,
      `there is no rock over or under (${x}, ${y}, ${z}) for depth to count from`,
      "Write the formula in z",
    );
  };
  return { evaluate: (at) => evaluate({ ...at, depth: depthAt(at) } as Values), reads };
}
