// The places where a scheme takes its data. Everything that reads `regions` or `boundaries` sees a mesh or a grid so.

import { concatenate, gather } from "../../core/arrays.js";
import type { Place } from "../../core/errors.js";
import type { Field, Site } from "../problem/fields/field.js";

export interface Sites {
  readonly count: number;
  /** By site: its entry in the labels of the `RegionTable`, and its length, area or volume. */
  readonly labels: Uint32Array;
  readonly measures: Float64Array;
  /** Moves `site` to the centre of site i. */
  at(i: number, site: Site): Site;
}

/** By label. */
export type FieldsByLabel = readonly (Field | undefined)[];

export interface CellSites extends Sites {
  /** Where elements are cut: by cell, the measure of its whole element. */
  readonly wholeMeasures?: Float64Array;
  /** What messages call the cells, and one of them. */
  readonly noun: "elements" | "cells";
  describe(cell: number): string;
  /** The cell data of a file that stand in for a key of `regions`; NaN where a cell has none. */
  own(key: string): { readonly place: Place; readonly values: Float64Array } | undefined;
  /** Replaces a source's values at the centres by its means over the cells, if the scheme integrates so. */
  average?(fields: FieldsByLabel, time: number, values: Float64Array): void;
}

export interface SideSites extends Sites {
  /** By side: its cell, and the scheme's own number for it. */
  readonly cells: Uint32Array;
  readonly ids: Uint32Array;
  /** The mean of a function over a side, if the scheme does not take it at the centre. */
  mean?(i: number, site: Site, value: (site: Site) => number): number;
}

/** The chosen cells, in that order. One may be chosen several times. */
export function selectCellSites(cells: CellSites, chosen: Uint32Array): CellSites {
  return {
    count: chosen.length,
    labels: gather(cells.labels, chosen),
    measures: gather(cells.measures, chosen),
    noun: cells.noun,
    at: (i, site) => cells.at(chosen[i], site),
    describe: (i) => cells.describe(chosen[i]),
    own(key) {
      const own = cells.own(key);
      return own && { ...own, values: gather(own.values, chosen) };
    },
  };
}

export function selectSideSites(sides: SideSites, chosen: Uint32Array): SideSites {
  const { mean } = sides;
  return {
    count: chosen.length,
    labels: gather(sides.labels, chosen),
    measures: gather(sides.measures, chosen),
    cells: gather(sides.cells, chosen),
    ids: gather(sides.ids, chosen),
    at: (i, site) => sides.at(chosen[i], site),
    mean: mean && ((i, site, value) => mean(chosen[i], site, value)),
  };
}

/** Those of one list, and then those of the other. Both take their values at the centres. */
export function joinSideSites(first: SideSites, second: SideSites): SideSites {
  return {
    count: first.count + second.count,
    labels: concatenate([first.labels, second.labels]),
    measures: concatenate([first.measures, second.measures]),
    cells: concatenate([first.cells, second.cells]),
    ids: concatenate([first.ids, second.ids]),
    at: (i, site) => (i < first.count ? first.at(i, site) : second.at(i - first.count, site)),
  };
}

/** The value of a function that the scheme takes for a side. */
export function onSide(sides: SideSites, i: number, site: Site, value: (site: Site) => number): number {
  return sides.mean ? sides.mean(i, site, value) : value(sides.at(i, site));
}
