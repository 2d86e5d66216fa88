import { InputError, suggest } from "../../../core/errors.js";
import { DecayChain } from "../../../solvers/physics/reactions/decay.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Problem } from "../../problem/problem.js";
import type { Settings } from "../../problem/settings.js";

/** Branching ratios are quoted to a few digits, so their sum may pass 1 by this much. */
const ROUNDED_SHARES = 1e-3;

/** The chain of `transport.decay`, if there is one. */
export function decayChain(
  { origin }: Problem,
  { substances, decay }: NonNullable<Settings["transport"]>,
  onWarning?: (message: string) => void,
): DecayChain | undefined {
  if (!decay?.length) return undefined;
  const at = (...path: KeyPath): ReturnType<typeof origin.at> => origin.at("transport", "decay", ...path);
  const numberOf = (name: string, ...path: KeyPath): number => {
    if (substances.includes(name)) return substances.indexOf(name);
    throw new InputError(at(...path), `"${name}" is no substance`, suggest(name, substances));
  };
  const decays = decay.map(({ parent, half_life, products = {} }, k) => {
    if (decay.findIndex((other) => other.parent === parent) < k)
      throw new InputError(at(k, "parent"), `"${parent}" decays twice`, "List all its products in one entry");
    if (Object.hasOwn(products, parent))
      throw new InputError(at(k, "products", parent), `"${parent}" is its own product`, "Remove it there");
    const sum = Object.values(products).reduce((total, share) => total + share, 0);
    if (sum > 1 + ROUNDED_SHARES) onWarning?.(`The products of "${parent}" add up to ${sum}, so its decay makes mass`);
    return {
      parent: numberOf(parent, k, "parent"),
      rate: Math.LN2 / half_life,
      products: Object.entries(products).map(([name, share]) => ({
        substance: numberOf(name, k, "products", name),
        share,
      })),
    };
  });
  const chain = new DecayChain(substances.length, decays);
  const circling = substances.filter((_, k) => !chain.order.includes(k));
  if (circling.length > 0)
    throw new InputError(at(), `the chain runs in a circle among ${circling.join(", ")}`, "Remove one of its products");
  return chain;
}
