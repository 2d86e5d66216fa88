import type { Model } from "./model.js";

/** Nine samples of viridis (van der Walt and Smith, public domain), whose lightness rises evenly. */
export const MAP = [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
/** Paul Tol's muted set, for regions. */
const CATEGORIES = [0x88ccee, 0xcc6677, 0xddcc77, 0x117733, 0xaa4499, 0x44aa99, 0x999933, 0x882255, 0x332288];
/** Colours that the map lacks, for boundaries. */
const WARM = [0xff3b30, 0xff9ff3, 0xffb000, 0x9be7ff, 0xa0522d, 0xd000d0];
const MISSING = 0xb8bcc0;
const MAX_DECADES = 12;

export const cssColour = (colour: number): string => `#${colour.toString(16).padStart(6, "0")}`;
export const GRADIENT = `linear-gradient(to right, ${MAP.map(cssColour).join()})`;

export function regionColour(region: number): number {
  return CATEGORIES[region % CATEGORIES.length];
}

export function boundaryColour(boundary: number): number {
  return WARM[boundary % WARM.length];
}

/** Maps values to colours, as 0xrrggbb. */
export class Scale {
  private least = Infinity;
  private most = -Infinity;

  /** Spans the regions that are shown, at all times. A logarithmic scale shows magnitudes. */
  constructor(
    model: Model,
    field: number,
    isShown: readonly boolean[],
    private readonly isLogarithmic: boolean,
  ) {
    for (const frame of model.scene.frames.keys()) {
      model.values(field, frame).forEach((value, cell) => {
        const warped = this.warp(value);
        if (!Number.isFinite(warped) || !isShown[model.regionOf[cell]]) return;
        this.least = Math.min(this.least, warped);
        this.most = Math.max(this.most, warped);
      });
    }
    if (isLogarithmic) this.least = Math.max(this.least, this.most - MAX_DECADES);
  }

  /** Replaces the ends that are given. Values beyond them get the colour of the end. */
  limit(least: number, most: number): void {
    const [from, to] = [least, most].map((end) => this.warp(end));
    const ends = [Number.isFinite(from) ? from : this.least, Number.isFinite(to) ? to : this.most];
    if (ends[0] < ends[1]) [this.least, this.most] = ends;
  }

  colour(value: number): number {
    if (Number.isNaN(value)) return MISSING;
    const fraction = this.most > this.least ? (this.warp(value) - this.least) / (this.most - this.least) : 0.5;
    const place = Math.max(0, Math.min(1 - 1e-9, fraction)) * (MAP.length - 1);
    const below = Math.floor(place);
    let colour = 0;
    for (let shift = 0; shift < 24; shift += 8) {
      const from = (MAP[below] >> shift) & 255;
      colour |= Math.round(from + (place - below) * (((MAP[below + 1] >> shift) & 255) - from)) << shift;
    }
    return colour;
  }

  /** The values at the ends and in the middle; none if there is no value. */
  ticks(): number[] {
    const warped = this.least <= this.most ? [this.least, (this.least + this.most) / 2, this.most] : [];
    return warped.map((value) => (this.isLogarithmic ? 10 ** value : value));
  }

  private warp(value: number): number {
    return this.isLogarithmic ? Math.log10(Math.abs(value)) : value;
  }
}
