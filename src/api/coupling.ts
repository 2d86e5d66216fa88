export { COUPLING_METHODS, type CouplingMethod } from "../../geometry/coupling/methods.js";
export {
  type CoupledCells,
  type CoupleOptions,
  couple,
  type MeshCoupling,
  type Quadrature,
  type QuadratureSide,
} from "../features/couple/couple.js";
export { type CouplingSummary, writeCoupling } from "../features/couple/files.js";
export { type SampleOptions, type Samples, sample } from "../results/sample.js";
export { pointsAlong, type SamplePoint } from "../results/sample-points.js";
export {
  type HalfSquare,
  type SingleFracture,
  type SingleFractureSolution,
  singleFractureSolution,
} from "../verify/single-fracture-solution.js";
