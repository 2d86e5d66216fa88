import { overlaps } from "../intersect/overlaps.js";
import type { BenchSuite } from "../suite.js";

export const suite: BenchSuite = async (options) => [overlaps(options)];
