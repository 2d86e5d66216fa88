import { InvalidArgumentError } from "commander";
import { protectInputs } from "../../meshes/formats/files.js";
import { writeNetwork } from "../../meshes/formats/networks/network-files.js";
import type { Cluster } from "../../src/networks/clusters.js";
import { generateNetwork } from "../../src/networks/generate.js";
import { type Definition, perform } from "../command.js";

const MAX_LISTED = 10;

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) >= 2 ** 32) throw new InvalidArgumentError("Give a whole number below 2^32.");
  return Number(text);
}

function describeClusters(clusters: readonly Cluster[]): string[] {
  const isolated = clusters.filter(({ fractures }) => fractures.length === 1).length;
  const connecting = [...clusters.entries()].filter(([, { sides }]) => sides.length > 1);
  return [
    `Clusters: ${clusters.length}, of which ${isolated} are single fractures. The largest has ${clusters[0].fractures.length}.`,
    ...connecting
      .slice(0, MAX_LISTED)
      .map(
        ([k, { fractures, sides }]) =>
          `  cluster ${k + 1} (fractures: ${fractures.length}) connects ${sides.join(", ")}`,
      ),
    ...(connecting.length > MAX_LISTED ? [`  and ${connecting.length - MAX_LISTED} more, which --json lists`] : []),
    ...(connecting.length === 0 ? ["  None connects two sides of the domain."] : []),
  ];
}

export const define: Definition = (command) => {
  command
    .description("draw a seeded stochastic fracture network")
    .argument("<spec>", "a YAML file with the domain and the sets")
    .requiredOption("-o, --output <file>", "a .csv file")
    .option("--seed <n>", "override the seed of the spec", wholeNumber)
    .addHelpText(
      "after",
      `
A spec:
  seed: 1
  domain: {min: [0, 0, 0], max: [100, 100, 100]}
  sets:
    - count: 500    # or p32: 0.05
      orientation: {dip: 80, dip_direction: 45, kappa: 20}
      radius: {power_law: {exponent: 3, min: 4, max: 40}}
      aperture: {factor: 5e-5, exponent: 0.5}`,
    );
  const example = "mortise generate spec.yaml -o fractures.csv";
  perform<[string], { output: string; seed?: number }>(command, example, ([path], flags, options) => {
    protectInputs(flags.output, [path]);
    const { network, seed, intensity, sets, clusters } = generateNetwork(path, { ...options, seed: flags.seed });
    writeNetwork(flags.output, network);
    const key = network.domain?.min.length === 2 ? "p21" : "p32";
    const describe = (count: number, value: number): string =>
      `${count} fractures, ${key.toUpperCase()} ${+value.toPrecision(4)}`;
    return {
      json: {
        seed,
        fractures: network.fractures.length,
        [key]: intensity,
        sets: sets.map((set) => ({ name: set.name, fractures: set.count, [key]: set.intensity })),
        clusters: clusters.map(({ fractures, sides }) => ({
          size: fractures.length,
          sides,
          fractures: fractures.map((k) => k + 1),
        })),
      },
      text: [
        `Drew ${describe(network.fractures.length, intensity)}, with seed ${seed}.`,
        ...sets.map((set) => `  ${set.name}: ${describe(set.count, set.intensity)}`),
        ...describeClusters(clusters),
        `The network is in ${flags.output}`,
      ].join("\n"),
    };
  });
};
