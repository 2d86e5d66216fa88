import "./features/list.js"; // Its declarations add the keys of the features to the type of a problem's settings.

export { ConvergenceError, InputError, type Place } from "../core/errors.js";
export { limits } from "../core/limits.js";
export type { Progress, RunOptions } from "../core/run-options.js";
export * from "./api/coupling.js";
export * from "./api/decomposition.js";
export * from "./api/flow.js";
export * from "./api/geometry.js";
export * from "./api/linear.js";
export * from "./api/meshes.js";
export * from "./api/networks.js";
export * from "./api/structured.js";
export * from "./api/trees.js";
