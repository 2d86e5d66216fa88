// The methods of coupling. Problem files, the command and the library all take their names from this list.
import { embeddedRule } from "./embedded.js";
import type { CouplingRule } from "./scene.js";
import { THESIS_RULES } from "./thesis-methods.js";

export const COUPLING_RULES = {
  auto: { ...embeddedRule, jumps: "barriers" },
  ...THESIS_RULES,
  embedded: embeddedRule,
  jump: { ...embeddedRule, jumps: "everywhere" },
} as const satisfies Record<string, CouplingRule>;

export type CouplingMethod = keyof typeof COUPLING_RULES;
export const COUPLING_METHODS = Object.keys(COUPLING_RULES) as readonly CouplingMethod[];
