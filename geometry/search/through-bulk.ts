// Fractures against fractures after a front: two that meet in the bulk visit one element of it.
import { groupBy, indicesWhere, List } from "../../core/arrays.js";
import { searchBih } from "./bih.js";
import { treeOverSome } from "./box-search.js";
import { boxOf } from "./boxes.js";
import type { Visits } from "./front.js";
import { type Page, PageWriter, type Pairing } from "./page.js";

export function searchThroughBulk(pairing: Pairing, visitsA: Visits, visitsB: Visits, bulkCount: number): Page[] {
  const { setA, setB } = pairing;
  const ofA = groupBy(visitsA.element, setA.count);
  const inHost = groupBy(visitsB.host, bulkCount);
  const outside = treeOverSome(
    setB,
    indicesWhere(setB.count, (b) => visitsB.isInside[b] === 0),
  );
  const writer = new PageWriter(pairing);
  const testedWith = new Int32Array(setB.count).fill(-1);
  const box = new Float64Array(6);
  const found = new List(Uint32Array);
  for (let a = 0; a < setA.count; a++) {
    found.length = 0;
    if (visitsA.isInside[a] === 0) {
      boxOf(setA, a, box);
      searchBih(outside, box, found);
    }
    for (let k = ofA.start[a]; k < ofA.start[a + 1]; k++) {
      const host = visitsA.host[ofA.items[k]];
      for (let m = inHost.start[host]; m < inHost.start[host + 1]; m++) found.push(visitsB.element[inHost.items[m]]);
    }
    for (const b of found.view()) {
      if (testedWith[b] !== a) writer.add(a, b);
      testedWith[b] = a;
    }
  }
  return [writer.finishPage()];
}
