/** Finds the position of a tag in a list: by subtraction where the tags count up, else in a table or by hashing. */
export class TagIndex {
  /** A tag that the list holds twice. Its first position counts. */
  repeated: number | undefined;
  private readonly min: number;
  /** Positions, or −1. */
  private readonly slots: Int32Array | undefined;
  private readonly isHashed: boolean;

  constructor(private readonly tags: Float64Array) {
    let min = tags[0] ?? 0;
    let max = min;
    let countsUp = true;
    for (let k = 1; k < tags.length; k++) {
      countsUp &&= tags[k] === tags[k - 1] + 1;
      min = Math.min(min, tags[k]);
      max = Math.max(max, tags[k]);
    }
    this.min = min;
    this.isHashed = max - min > 8 * tags.length;
    if (countsUp) return;
    const length = this.isHashed ? 2 ** Math.ceil(Math.log2(2 * tags.length)) : max - min + 1;
    const slots = new Int32Array(length).fill(-1);
    for (let k = 0; k < tags.length; k++) {
      const slot = this.isHashed ? this.probe(slots, tags[k]) : tags[k] - min;
      if (slots[slot] < 0) slots[slot] = k;
      else this.repeated ??= tags[k];
    }
    this.slots = slots;
  }

  private probe(slots: Int32Array, tag: number): number {
    const mixed = Math.imul(tag ^ Math.imul(tag / 2 ** 32, 0x85ebca6b), 0x9e3779b1);
    let slot = (mixed ^ (mixed >>> 15)) & (slots.length - 1);
    while (slots[slot] >= 0 && this.tags[slots[slot]] !== tag) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  /** −1 for a tag that the list does not hold. */
  find(tag: number): number {
    const { slots } = this;
    const above = tag - this.min;
    if (!slots) return above >= 0 && above < this.tags.length ? above : -1;
    if (this.isHashed) return slots[this.probe(slots, tag)];
    return above >= 0 && above < slots.length ? slots[above] : -1;
  }
}
