// Fractures against fractures after a front: two that meet in the bulk visit one element of it.
import { type Groups, gather, groupBy, List, shared } from "../../core/arrays.js";
import { type Job, runJob } from "../../core/pool.js";
import type { RunOptions } from "../../core/run-options.js";
import { type Bih, searchBih } from "./bih.js";
import { threadsFor, treeOverSome } from "./box-search.js";
import { boxOf } from "./boxes.js";
import type { Visits } from "./front.js";
import { type Page, PageWriter, type Pairing } from "./page.js";

interface ThroughBulk {
  readonly pairing: Pairing;
  /** By simplex of A the bulk elements that it visits, and by bulk element the simplices of B that visit it. */
  readonly hostsOf: Groups;
  readonly visitorsOf: Groups;
  /** Two that may both reach out of the bulk may also meet there. */
  readonly isExposed: Uint8Array;
  readonly exposedOfB: Bih;
}

const CHUNK = 4096;

export const throughBulkJob: Job<ThroughBulk, Page> = {
  module: import.meta.url,
  name: "throughBulkJob",
  prepare({ pairing, hostsOf, visitorsOf, isExposed, exposedOfB }) {
    const { setA, setB } = pairing;
    const writer = new PageWriter(pairing);
    const testedWith = new Int32Array(setB.count).fill(-1);
    const box = new Float64Array(6);
    const found = new List(Uint32Array);
    return (chunk) => {
      for (let a = CHUNK * chunk; a < Math.min(setA.count, CHUNK * (chunk + 1)); a++) {
        found.length = 0;
        if (isExposed[a]) {
          boxOf(setA, a, box);
          searchBih(exposedOfB, box, found);
        }
        for (let k = hostsOf.start[a]; k < hostsOf.start[a + 1]; k++) {
          const host = hostsOf.items[k];
          for (let m = visitorsOf.start[host]; m < visitorsOf.start[host + 1]; m++) found.push(visitorsOf.items[m]);
        }
        for (let k = 0; k < found.length; k++) {
          if (testedWith[found.data[k]] !== a) writer.add(a, found.data[k]);
          testedWith[found.data[k]] = a;
        }
      }
      return writer.finishPage();
    };
  },
};

function valuesBy(keys: Uint32Array, keyCount: number, values: Uint32Array): Groups {
  const { start, items } = groupBy(keys, keyCount);
  return { start, items: gather(values, items) };
}

export function searchThroughBulk(
  pairing: Pairing,
  [ofA, ofB]: readonly Visits[],
  bulkCount: number,
  options: RunOptions,
): Page[] {
  const { setA, setB } = pairing;
  const isExposed = shared(Uint8Array, setA.count);
  for (const a of ofA.exposed) isExposed[a] = 1;
  const input = {
    pairing,
    hostsOf: valuesBy(ofA.element, setA.count, ofA.host),
    visitorsOf: valuesBy(ofB.host, bulkCount, ofB.element),
    isExposed,
    exposedOfB: treeOverSome(setB, ofB.exposed.toSorted()),
  };
  const threads = threadsFor(pairing, options);
  return runJob(throughBulkJob, input, Math.ceil(setA.count / CHUNK), { ...options, threads }, "intersect");
}
