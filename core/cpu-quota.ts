// A container sees all cores of its host, but may use only its quota of their time. More threads than that wait in turn.

/** The text of a file, or nothing if it cannot be read. */
export type ReadText = (path: string) => string | undefined;

/** The least quota of this process's control group and those above it, in cores; Infinity if there is none. */
export function cpuQuota(read: ReadText): number {
  let least = Infinity;
  for (const line of read("/proc/self/cgroup")?.split("\n") ?? []) {
    const [, controllers, group] = /^\d+:([^:]*):(.*)/.exec(line) ?? [];
    const isVersion2 = controllers === "";
    if (!(isVersion2 || controllers?.split(",").includes("cpu"))) continue;
    const steps = group.split("/").filter((step) => step !== "");
    for (let depth = 0; depth <= steps.length; depth++) {
      const folder = [isVersion2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu", ...steps.slice(0, depth)].join("/");
      const [quota, period] = isVersion2
        ? (read(`${folder}/cpu.max`)?.split(" ") ?? [])
        : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
      const cores = Number(quota) / Number(period); // No quota reads as "max" or −1.
      if (cores > 0) least = Math.min(least, cores);
    }
  }
  return least;
}
