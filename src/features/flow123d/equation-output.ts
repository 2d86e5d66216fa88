// The files that one equation of a deck asks for.

import { includesTime } from "../../../core/timeline.js";
import type { Elements } from "../../../meshes/elements.js";
import { fileSystem, paths, touching } from "../../../meshes/formats/files.js";
import { formatElementData, formatMsh } from "../../../meshes/formats/msh/writer.js";
import { formatVtu } from "../../../meshes/formats/vtu-writer.js";
import type { Mesh } from "../../../meshes/mesh.js";
import { resultMesh } from "../../domain/meshes/element-sites.js";
import { formatCollection, frameName } from "../../results/series.js";
import type { RunContext, State } from "../flow/context.js";
import { BalanceFile, type Quantity } from "./balance-file.js";
import type { Probe } from "./observation.js";
import { Observation } from "./observation.js";
import type { Plan } from "./plan.js";
import { DeckTimeline } from "./times.js";

/** The arrays that a name of the deck's `fields` stands for, by element or by probe; none if mortise has no such field. */
export type FieldSource = (
  name: string,
  probes?: readonly Probe[],
) => Readonly<Record<string, Float64Array>> | undefined;

export class EquationOutput {
  readonly timeline: DeckTimeline;
  /** `bytes` is the length of a Gmsh file, which grows in place. */
  private readonly written: { times: number[]; bytes: number } = { times: [], bytes: 0 };
  private readonly balance: BalanceFile;
  private readonly observation: Observation | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly context: RunContext,
    private readonly elements: Elements,
    unit: string,
  ) {
    const { stream, balance, clock } = plan;
    const regions = elements.mesh.regions.map(({ name }) => name);
    this.balance = new BalanceFile(regions, clock.unitName, unit, balance.isCumulative);
    context.recorder.keep(balance.file, () => this.balance.format());
    if (plan.observation) {
      const observation = new Observation(plan.observation.points, elements, clock);
      context.recorder.keep(plan.observation.file, () => observation.format());
      this.observation = observation;
    }
    this.timeline = new DeckTimeline(plan.marks, clock, plan.stepLog !== undefined);
    if (plan.stepLog) context.recorder.keep(plan.stepLog, () => [this.timeline.used.lines.join("")]);
    if (!stream.isGmsh) context.recorder.keep(stream.file, () => [formatCollection(stream.file, this.written.times)]);
  }

  get count(): number {
    return this.written.times.length;
  }

  state(name: string): State {
    return {
      ...(this.plan.stepLog || this.plan.clock.limits.length > 1 ? { [`${name} limits`]: this.timeline.used } : {}),
      [`${name} stream`]: this.written,
      [`${name} balance`]: this.balance.state,
      [`${name} points`]: this.observation?.state ?? {},
    };
  }

  isDue(time: number): boolean {
    return (
      includesTime(this.plan.balance.times, time) || this.plan.fields.some(({ times }) => includesTime(times, time))
    );
  }

  /** Adds the entry of the observed points, which every step has. */
  observe(time: number, source: FieldSource): void {
    const { observation } = this;
    const names = this.plan.observation?.fields ?? [];
    observation?.add(
      time,
      names.flatMap((name) => this.arraysOf(source, name, observation.probes)),
    );
  }

  private arraysOf(source: FieldSource, name: string, probes?: readonly Probe[]): [string, Float64Array][] {
    const found = source(name, probes);
    if (!found) this.context.onWarning?.(`The deck asks for the field ${name}, which is not written`);
    return Object.entries(found ?? {});
  }

  write(time: number, source: FieldSource, quantities: readonly Quantity[]): void {
    const { fields, balance, clock } = this.plan;
    const shown = clock.shown(time);
    if (includesTime(balance.times, time)) this.balance.add(shown, quantities);
    const arrays = fields
      .filter(({ times }) => includesTime(times, time))
      .flatMap(({ name }) => this.arraysOf(source, name));
    if (arrays.length === 0 || this.context.output === undefined) return;
    const mesh = resultMesh(this.elements, Object.fromEntries(arrays));
    if (this.plan.stream.isGmsh) this.appendGmsh(mesh, shown, this.context.output);
    else this.writeVtu(mesh);
    this.written.times.push(shown);
  }

  private writeVtu(mesh: Mesh): void {
    const { recorder } = this.context;
    const { file, isAscii } = this.plan.stream;
    const name = frameName(file, this.count);
    recorder.write(name, () => formatVtu(mesh, { ascii: isAscii }));
  }

  /** What a killed run wrote after its checkpoint is cut off first. */
  private appendGmsh(mesh: Mesh, time: number, folder: string): void {
    const { file } = this.plan.stream;
    const blocks = formatElementData(mesh, { version: 2.2 }, time, this.count);
    const parts = this.count === 0 ? [...formatMsh({ ...mesh, fields: [] }, { version: 2.2 }), ...blocks] : blocks;
    if (this.count === 0) this.context.recorder.write(file, () => parts);
    else {
      const path = paths().join(folder, file);
      touching(path, { file: path }, () => {
        fileSystem().truncateSync(path, this.written.bytes);
        for (const part of parts) fileSystem().appendFileSync(path, part);
      });
    }
    for (const part of parts) this.written.bytes += part.length;
  }
}
