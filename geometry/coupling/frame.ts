export { dot3, normalise, vector } from "../../core/vectors.js";
export { Barycentric as Frame, edgeOf, normalWithin, pointAt } from "./element-geometry.js";
