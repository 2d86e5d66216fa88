import type { Field, FieldContext } from "./fields/field.js";
import type { FieldEntry } from "./fields/kinds.js";
import { buildField } from "./fields/kinds.js";
import type { Ground } from "./ground.js";
import type { KeyPath, Origin } from "./origin.js";
import type { Settings } from "./settings.js";

/** Checked settings, and the file that they came from. */
export class Problem {
  private readonly fields = new Map<string, Field>();
  /** The top of the rock, once its meshes or its grid are built. */
  ground: Ground | undefined;
  private readonly warnings: string[] = [];
  private onWarning: ((message: string) => void) | undefined;
  /** The times at which a boundary that is in use changes its condition. Time steps end on them. */
  readonly changeTimes: Set<number> = new Set();

  constructor(
    readonly settings: Settings,
    readonly origin: Origin,
    /** The keys and values as the user gave them, without defaults. */
    readonly written: unknown,
  ) {}

  /** The names of the entries in the order of the file, which an object loses for names that are numbers. */
  namesIn(section: "regions" | "boundaries"): string[] {
    const names = Object.keys(this.settings[section]);
    const written = this.origin.orderOf(section).filter((name) => Object.hasOwn(this.settings[section], name));
    const isWritten = new Set(written);
    let next = 0;
    return names.map((name) => (isWritten.has(name) ? written[next++] : name));
  }

  /** Fields are built once, so a later run hears again what their files gave cause to say. */
  reportTo(onWarning: (message: string) => void): void {
    this.onWarning = onWarning;
    for (const message of this.warnings) onWarning(message);
  }

  get fieldContext(): FieldContext {
    const onWarning = (message: string): void => {
      this.warnings.push(message);
      this.onWarning?.(message);
    };
    return { time: this.settings.time, units: this.settings.units, onWarning, ground: () => this.ground };
  }

  get fieldsInUse(): Field[] {
    return [...this.fields.values()];
  }

  /** The field for the entry at these keys. It is built once. */
  field(entry: FieldEntry, ...keyPath: KeyPath): Field {
    const key = JSON.stringify(keyPath);
    const field = this.fields.get(key) ?? buildField(entry, this.origin, keyPath, this.fieldContext);
    this.fields.set(key, field);
    return field;
  }
}
