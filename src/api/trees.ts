export { type LabelImage, parseNifti } from "../../meshes/formats/nifti.js";
export type { EdgeEntry as TreeEdgeEntry, NodeEntry as TreeNodeEntry } from "../features/trees/keys.js";
export { type Organ, type OrganSpec, syntheticOrgan, writeOrgan } from "../features/trees/organ/organ.js";
