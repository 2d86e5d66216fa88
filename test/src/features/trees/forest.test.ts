import { describe, expect, test } from "vitest";
import { buildForest } from "../../../../src/features/trees/load-forest.js";
import { parseEdges, parseNodes, parseSwc } from "../../../../src/features/trees/tree-files.js";
import { fuzz } from "../../../fuzz.js";

const NODES = "id,x,y,z,head,source,compartment\n1,0,0,0,5,,1\n2,0,0,2,,0.5,\n3,1,0,2,,,\n4,0,1,2,,,0\n";
const EDGES = "from,to,conductance,radius\n1,2,,0.1\n2,3,3,\n4.0,2.0,4,\n";
const SWC = "# A fork\n1 1 0 0 0 2 -1\n2 3 0 0 10 1 1\n3 3 5 0 10 1 2\n4 3 0 5 10 1 2\n";
const fluid = { viscosity: 2, specific_weight: 3 };

const forestOf = (nodes, edges, warn) =>
  buildForest(
    { nodes: parseNodes(nodes, "nodes.csv", warn), edges: parseEdges(edges, "edges.csv", warn) },
    fluid,
    warn,
  );
const fromSwc = (text, entry) => buildForest(parseSwc(text, { file: "a.swc", name: "a", ...entry }), fluid);

test("roles, compartments and conductances follow from the tables", () => {
  const { nodes, edges } = forestOf(NODES, EDGES);
  expect(nodes.map(({ role }) => role)).toEqual(["root", "junction", "terminal", "terminal"]);
  expect(nodes.map(({ compartment }) => compartment)).toEqual([1, 1, 1, 0]);
  expect(edges.map(({ conductance }) => conductance)).toEqual([
    expect.closeTo((3 * Math.PI * 1e-4) / (8 * 2 * 2), 15),
    3,
    4,
  ]);
});

test("a tapered SWC edge has the resistance of many short pipes in series", () => {
  const { nodes, edges } = fromSwc(SWC, { head: 7, scale: 0.1 });
  expect(nodes[0]).toMatchObject({ id: "a:1", role: "root", head: 7, name: "a" });
  let resistance = 0;
  for (let k = 0.5; k < 1e4; k++) resistance += (8 * 2 * 1e-4) / (3 * Math.PI * (0.2 - 1e-5 * k) ** 4);
  expect(edges[0].conductance * resistance).toBeCloseTo(1, 7);
  expect(fromSwc(SWC, { source: 2 }).nodes[0]).toMatchObject({ role: "root", head: undefined, source: 2 });
});

describe("a fault names its file, line and node", () => {
  test.each([
    [NODES, `${EDGES}2,9,1,\n`, "edges.csv:5: the edge from 2 to 9 names the unknown node 9"],
    [NODES, `${EDGES}2,2,1,\n`, "edges.csv:5: the edge from 2 to 2 joins a node to itself"],
    [NODES, `${EDGES}1,3,,\n`, "edges.csv:5: the edge from 1 to 3 has neither"],
    [NODES, `${EDGES}1,3,-1,\n`, "edges.csv:5: the conductance is -1"],
    [`${NODES}3,1,1,1,,,\n`, EDGES, "nodes.csv:6: node 3 is also at nodes.csv:4"],
    [`${NODES}5,1,1,1,2,,\n`, EDGES, "nodes.csv:6: node 5 has no edge"],
    [NODES.replace("5,,1", "5,1,1"), EDGES, "nodes.csv:2: node 1 has both a head and a source"],
    [NODES.replace("5,,1", "5,,0.5"), EDGES, "nodes.csv:2: the compartment is 0.5"],
  ])("%#", (nodes, edges, message) => expect(() => forestOf(nodes, edges)).toThrow(message));
});

test("an unused column and a source on a leaf are pointed out", () => {
  const warnings = [];
  forestOf("id,x,y,pressure,source\n1,0,0,1,2\n2,1,0,,\n", "from,to,conductance\n1,2,1\n", (text) =>
    warnings.push(text),
  );
  expect(warnings).toEqual([expect.stringContaining("pressure are not used"), expect.stringContaining("Neumann root")]);
});

test("a node that the edges miss is pointed out", () => {
  const warnings = [];
  forestOf(`${NODES}9,3,3,3,,,\n`, EDGES, (text) => warnings.push(text));
  expect(warnings).toEqual([expect.stringContaining("The nodes 9 have no edge")]);
});

test("damaged files give a sound forest or an error", () => {
  const isSound = ({ nodes, edges }) => {
    for (const { from, to, conductance } of edges) expect(nodes[from] && nodes[to] && conductance > 0).toBe(true);
    for (const { position } of nodes) expect(position.every(Number.isFinite)).toBe(true);
  };
  fuzz(NODES, (bytes) => isSound(forestOf(bytes, EDGES)));
  fuzz(EDGES, (bytes) => isSound(forestOf(NODES, bytes)));
  fuzz(SWC, (bytes) => isSound(fromSwc(bytes, { head: 1 })));
});
