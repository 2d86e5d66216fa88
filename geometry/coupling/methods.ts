// The methods of coupling. Problem files, the command and the library all take their names from this list.

import type { Contrast } from "./contrast.js";
import type { Crossings } from "./crossings.js";
import { Cuts } from "./cut/cuts.js";
import { embeddedRule } from "./embedded.js";
import { Jumps } from "./jump/jumps.js";
import type { Points } from "./points.js";
import type { CouplingRule, Partition, Scene } from "./scene.js";
import { THESIS_RULES } from "./thesis-methods.js";

export const COUPLING_RULES = {
  auto: { ...embeddedRule, partition: "cut where sides matter" },
  ...THESIS_RULES,
  embedded: embeddedRule,
  jump: { ...embeddedRule, partition: "staircase" },
  cut: { ...embeddedRule, partition: "cut" },
} as const satisfies Record<string, CouplingRule>;

export function partitionOf(scene: Scene, points: Points, crossings: Crossings, contrast: Contrast): Partition {
  const { partition } = scene.rule;
  const isAuto = partition === "cut where sides matter";
  if (partition === "cut" || (isAuto && !scene.options.keepsElements))
    return new Cuts(scene, points, crossings, contrast, isAuto ? "where sides matter" : "all");
  if (scene.options.touching?.gap.length) return new Cuts(scene, points, crossings, contrast, "on contacts");
  return new Jumps(
    scene,
    points,
    crossings,
    contrast,
    isAuto ? "barriers" : partition === "none" ? "nowhere" : "everywhere",
  );
}

export type CouplingMethod = keyof typeof COUPLING_RULES;
/** The names of the couplings. */
export const COUPLING_METHODS = Object.keys(COUPLING_RULES) as readonly CouplingMethod[];
