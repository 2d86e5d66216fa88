import { join } from "node:path";
import { solve } from "../../../../src/run/solve.js";
import { folderWith } from "../../../support.js";

/** Four segments from x = 0 to 1: two of "a", then two of the unnamed region 2. */
export const MESH = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n3\n1 1 "a"\n0 3 ".left"\n0 4 ".right"\n$EndPhysicalNames
$Nodes\n5\n1 0 0 0\n2 0.25 0 0\n3 0.5 0 0\n4 0.75 0 0\n5 1 0 0\n$EndNodes
$Elements\n6\n1 15 2 3 3 1\n2 15 2 4 4 5\n3 1 2 1 1 1 2\n4 1 2 1 1 2 3\n5 1 2 2 2 3 4\n6 1 2 2 2 4 5\n$EndElements
$ElementData\n1\n"k"\n1\n0\n3\n0\n1\n3\n1 7\n3 2\n4 2\n$EndElementData
$ElementData\n1\n"k"\n1\n1\n3\n1\n1\n3\n1 9\n3 4\n4 4\n$EndElementData
`;

/** Data on a mesh of its own, with these segments between the nodes at x = 0, 0.25, 0.5 and 1. */
const dataOn = (first, second) => `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$Nodes\n4\n1 0 0 0\n2 0.25 0 0\n3 0.5 0 0\n4 1 0 0\n$EndNodes
$Elements\n2\n1 1 2 1 1 ${first}\n2 1 2 1 1 ${second}\n$EndElements
$ElementData\n1\n"k"\n1\n0\n3\n0\n1\n2\n1 0.25\n2 0.5\n$EndElementData
`;
const FILES = {
  "line.msh": MESH,
  "part.msh": dataOn("3 2", "1 2"),
  "other.msh": dataOn("1 3", "3 4"),
  "bare.msh": MESH.replace(/\$PhysicalNames.*\$EndElements\n/s, ""),
};
export const fromFile = (file, more = "") => ({
  fields: `- {region: BULK, conductivity: !FieldFE {mesh_data_file: ${file}, field_name: k, default_value: 1, ${more}}}`,
});

export const deckWith = ({ fields = "", regions = "", flow = "", rest = "" }) => `flow123d_version: 4.0.0
problem: !Coupling_Sequential
  mesh: {mesh_file: line.msh, regions: [${regions}]}
  flow_equation: !Flow_Darcy_LMH
    nonlinear_solver: {linear_solver: !Petsc }
    input_fields:
      - {region: .BOUNDARY, bc_type: dirichlet}
      - {region: .left, bc_pressure: 1}
      ${fields}
    ${flow}
  ${rest}
`;
export const written = (parts) =>
  join(folderWith({ "deck.yaml": deckWith(parts), ...FILES, ...parts.files }), "deck.yaml");
export const run = async (parts, options = {}) => solve(written(parts), { threads: 1, report: false, ...options });

export const SOLUTE = `solute_equation: !Coupling_OperatorSplitting
    substances: [A, B]
    time: {end_time: 2}
    output_stream: {file: c.msh, format: !gmsh , times: {step: 0.25}}
    transport: !Solute_Advection_FV {input_fields: {region: .left, bc_conc: [1, !FieldFormula {value: 2 + t}]}}`;
