export {
  formatMesh,
  type MeshFormat,
  parseMesh,
  type ReadOptions,
  readMesh,
  type WriteOptions,
  writeMesh,
} from "../../meshes/formats/mesh-files.js";
export { type CellField, type Cells, type Mesh, type Region, simplexMesh } from "../../meshes/mesh.js";
export { type Box, boxMesh } from "../../meshes/meshing/box.js";
export { type Conversion, convertMesh } from "../meshes/convert.js";
export { describeMesh, type MeshInfo, meshInfo } from "../meshes/info.js";
