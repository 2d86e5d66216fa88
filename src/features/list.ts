import { errorEstimate } from "./accuracy/keys.js";
import { dualPermeability } from "./dual/keys.js";
import type { Feature } from "./feature.js";
import { basicFlow, bddc, fractureWalls, leakage, petsc, switchingSides, timeSteps } from "./flow/keys.js";
import { blockPreconditioning, cartesianGrid, geometricMultigrid, gridPreconditioner } from "./grid/keys.js";
import { dampedSteps, hierarchical } from "./hierarchical/keys.js";
import { budgets, observationPoints, sections } from "./observations/keys.js";
import { particles } from "./particles/keys.js";
import { richards } from "./richards/keys.js";
import { simplices } from "./simplex/keys.js";
import { soluteTransport } from "./transport/keys.js";
import { soluteRetention } from "./transport/retention-keys.js";
import { vesselTrees } from "./trees/keys.js";

/** Every feature. The schema of problem files, the check of their keys and the parts of a run all follow from it. */
export const FEATURES = [
  basicFlow,
  fractureWalls,
  leakage,
  timeSteps,
  switchingSides,
  bddc,
  petsc,
  simplices,
  errorEstimate,
  cartesianGrid,
  geometricMultigrid,
  gridPreconditioner,
  blockPreconditioning,
  hierarchical,
  dampedSteps,
  richards,
  dualPermeability,
  vesselTrees,
  soluteTransport,
  soluteRetention,
  particles,
  observationPoints,
  sections,
  budgets,
] as const satisfies readonly Feature[];
