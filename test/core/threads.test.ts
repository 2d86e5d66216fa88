import { expect, test } from "vitest";
import { cpuQuota } from "../../core/cpu-quota.js";
import { threadCount } from "../../core/pool.js";
import { threadsFor } from "../../geometry/search/box-search.js";
import { mortise } from "../support.js";

// biome-ignore format: a case a row
test.each([
  ["no control groups", undefined, {}, Infinity],
  ["version 2 without a quota", "0::/\n", { "cpu.max": "max 100000\n" }, Infinity],
  ["version 2 in a container", "0::/\n", { "cpu.max": "150000 100000\n" }, 1.5],
  ["a group within a stricter one", "0::/a/b\n", { "a/cpu.max": "200000 100000\n", "a/b/cpu.max": "800000 100000\n" }, 2],
  ["version 1 in a container", "3:cpuset:/x\n2:cpu,cpuacct:/docker/1f\n", { "cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n" }, 0.5],
  ["version 1 without a quota", "1:cpu:/\n", { "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n" }, Infinity],
])("the CPU quota with %s", (_, groups, files, cores) => {
  const read = (path) => (path === "/proc/self/cgroup" ? groups : files[path.replace("/sys/fs/cgroup/", "")]);
  expect(cpuQuota(read)).toBe(cores);
});

test("more threads than the limit are refused, with the limit", () => {
  expect(mortise(["init", "--threads", "257"])).toMatchObject({ status: 2, stderr: expect.stringContaining("256") });
  for (const threads of [257, NaN]) expect(() => threadCount({ threads })).toThrow(/up to 256/);
  expect(threadCount({ threads: 256 })).toBe(256);
});

test("by default a small intersection starts no thread, and a large one all", () => {
  const pairing = (count) => ({ setA: { dim: 2, count }, setB: { dim: 3, count: 10 * count } });
  expect(threadsFor(pairing(3000), {})).toBe(1);
  expect(threadsFor(pairing(3000), { threads: 3 })).toBe(3);
  expect(threadsFor(pairing(1e7), {})).toBe(threadCount({}));
});
