import { z } from "zod";
import { keys } from "../../problem/check.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Feature, Parts } from "../feature.js";

const id = z.union([z.string(), z.number()]);
const compartment = z.int().min(0).optional().describe("Counts from 0");
const positive = z.number().positive().optional();

const transferKeys = {
  peak: z
    .number()
    .min(0)
    .optional()
    .describe("The transfer per volume and difference of head, up to r0; 1 by default [1/(L T)]"),
  r0: positive.describe("Where the transfer starts to fall; half of r1 by default [L]"),
  r1: positive.describe("Where the transfer ends [L]"),
};

export const ROLES = ["root", "junction", "terminal"] as const;

const node = keys({
  id: id.describe("Any text names a node"),
  x: z.number().describe("Its position [L]"),
  y: z.number().describe("Its position [L]"),
  z: z.number().optional().describe("Its position; 0 by default [L]"),
  head: z
    .number()
    .optional()
    .describe(
      "Makes the node a root of this head. A `terminal` with a head is a well of fixed level, and needs no edge [L]",
    ),
  source: z.number().optional().describe("Water added per time [L³/T]"),
  compartment: compartment.describe(
    "Where a terminal feeds, counted from 0; by default that of the nearest node along the tree that has one, or 0",
  ),
  role: z.enum(ROLES).optional().describe("By default a node with a head is a root, and any other leaf a terminal"),
  name: z.string().optional().describe("What the balance calls a root; root_ID by default"),
  radius: positive.describe(
    "Of the vessel here, for edges that have neither a conductance nor a radius; they taper from node to node [L]",
  ),
  ...transferKeys,
});

const edge = keys({
  from: id.describe("The node that a positive flow leaves"),
  to: id.describe("The node that it enters"),
  conductance: positive.describe("The flow per difference of head [L²/T]"),
  radius: positive.describe("Gives the conductance by Poiseuille's law [L]"),
  length: positive.describe("For Poiseuille's law; the distance between the nodes by default [L]"),
});

const swc = keys({
  file: z.string().describe("An SWC file. Its nodes are called NAME:ID"),
  head: z.number().optional().describe("At each root of the file [L]"),
  source: z.number().optional().describe("At each root of the file, as water added per time [L³/T]"),
  compartment,
  name: z.string().optional().describe("What the balance calls the root; the file's name by default"),
  scale: positive.describe("Multiplies coordinates and radii, as 1e-6 does micrometres [-]"),
  ...transferKeys,
});

const trees = keys({
  nodes: z
    .union([z.string(), z.array(node)])
    .optional()
    .describe("A CSV file, or a list with its columns as keys"),
  edges: z
    .union([z.string(), z.array(edge)])
    .optional()
    .describe("A CSV file, or a list with its columns as keys"),
  swc: z.array(swc).default([]).describe("Trees in SWC files"),
  transfer: keys({
    ...transferKeys,
    formula: z
      .string()
      .optional()
      .describe("The transfer over `peak` within r1, in r, r0, r1, x, y and z. It may jump at r0"),
  })
    .prefault({})
    .describe("How terminals exchange water with the domain; a node's own peak, r0 and r1 come first"),
  viscosity: z
    .number()
    .positive()
    .default(1e-3)
    .describe("μ in Poiseuille's law; that of water in SI units by default [M/(L T)]"),
  specific_weight: z
    .number()
    .positive()
    .default(9810)
    .describe("γ in Poiseuille's law. Where heads are pressures, give 1, and a `gravity` of zeros [M/(L² T²)]"),
});

export type TreesEntry = z.output<typeof trees>;
/** The keys of an entry of `trees.nodes`. */
export type NodeEntry = z.output<typeof node>;
/** The keys of an entry of `trees.edges`. */
export type EdgeEntry = z.output<typeof edge>;
export type SwcEntry = z.output<typeof swc>;
export const treeSchemas = { node, edge };

const treeKeys = { top: { trees: trees.optional().describe("Vessel trees or well networks, for model: network") } };

declare module "../../problem/settings.js" {
  interface Settings extends Values<typeof treeKeys.top> {}
}

export const vesselTrees = {
  keys: treeKeys,
  isActive: ({ model }): boolean => model === "network",
  needs: "model: network",
  conflicts: [
    {
      what: "trees in the scheme hierarchical",
      why: "a terminal would join subdomains that this scheme solves apart",
      remedy: "Remove the scheme",
      find: ({ scheme }): KeyPath | false => scheme === "hierarchical" && ["scheme"],
    },
  ],
  load: (): Promise<Parts> => import("./trees.js").then((module) => module.treeParts),
} satisfies Feature;
