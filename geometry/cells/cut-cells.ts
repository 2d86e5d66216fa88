// Cuts elements into sub-cells along fractures. The chunks are the same for any number of threads, and so is the result.

import { indicesWhere, toShared } from "../../core/arrays.js";
import type { Job } from "../../core/pool.js";
import { runJob } from "../../core/pool.js";
import type { RunOptions } from "../../core/run-options.js";
import type { Elements } from "../../meshes/elements.js";
import type { Faces } from "../../meshes/faces.js";
import { assembleCells } from "./assemble.js";
import type { SidePairs } from "./contacts.js";
import type { Cutting } from "./cover.js";
import { cutContacts } from "./cut-contacts.js";
import { cutElementsJob } from "./cut-elements.js";
import { cutFacesJob, facesToCut } from "./cut-faces.js";
import type { Cutters } from "./cutters.js";
import { joinCutters } from "./cutters.js";
import type { CutCells } from "./polyhedra.js";

const CHUNK_LENGTH = 2048;
/** Fewer candidates than this are cut before a worker has started. */
const THREADED_FROM = 20_000;

/** `crowded` are the elements that hold more fractures than can cut one. */
export function cutCells(
  cutting: Cutting,
  faces: Faces,
  candidates: Cutters,
  touching: SidePairs,
  options: RunOptions,
): { cells: CutCells; crowded: number[] } {
  const { elements } = cutting;
  const { count, nodes, dim, measure, mesh } = elements;
  const light = { ...cutting, elements: { nodes, dim, measure, mesh: { xyz: toShared(mesh.xyz) } } as Elements };
  const run = <Work, Output>(job: Job<Work, Output>, work: Work, length: number): Output[] => {
    const threads = candidates.patch.length < THREADED_FROM ? 1 : options.threads;
    return runJob(job, work, Math.ceil(length / CHUNK_LENGTH), { ...options, threads }, "intersect");
  };
  const hosts = indicesWhere(count, (e) => candidates.start[e + 1] > candidates.start[e]);
  const common = { cutting: light, chunkLength: CHUNK_LENGTH };
  const inElements = run(cutElementsJob, { ...common, candidates, chosen: hosts }, hosts.length);
  const [cutters, onSides, rims] = (["cutters", "onSides", "rims"] as const).map((key) =>
    joinCutters(
      inElements.map((cuts) => cuts[key]),
      count,
    ),
  );
  const inContact = new Set(touching.sides.map((side) => faces.ofSide[side]));
  const chosen = facesToCut(elements, faces, [cutters, rims], onSides).filter((face) => !inContact.has(face));
  const { joined, rests } = cutContacts({ cutting, cutters, onSides }, touching);
  const { sidesOn, elementOn } = faces;
  const onFaces = run(cutFacesJob, { ...common, sidesOn, elementOn, cutters, onSides, rims, chosen }, chosen.length);
  return {
    cells: assembleCells(elements, faces, cutters, [
      joined,
      rests,
      ...inElements.map(({ subFaces }) => subFaces),
      ...onFaces,
    ]),
    crowded: inElements.flatMap(({ crowded }) => crowded),
  };
}
