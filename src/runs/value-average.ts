// The mean over time of an area, a rate or cuts.
import { free } from "../base/free.js";
import { sum } from "../base/numbers.js";
import { CLASSES } from "../irf/classes.js";
import type { IrfFrame } from "../irf/irf.js";
import { mixRates, type RateBlend } from "../kernels/rate.js";
import { MOST_WAITING } from "./pdf-average.js";

/** Blends are mixed in the kernels, without a table for each. Tables are summed as they come. */
export class ValueAverage {
  private sums?: Float64Array;
  /** Of what is in `sums`. */
  private seconds = 0;
  private readonly blends: { templates: RateBlend; seconds: number }[] = [];
  /** For cuts: each cell's time with a real cut, and the values that stand where there never is one. */
  private cuts?: { seconds: Float64Array; fallback: Float32Array };
  /** For an area or a rate: each cell's time without data. */
  private lostSeconds?: Float64Array;

  constructor(
    private readonly frame: IrfFrame,
    private readonly isFill: (cut: number) => boolean,
  ) {}

  add(values: Float32Array, seconds: number, missing: readonly number[] = []): void {
    if (CLASSES[this.frame.class].kind === "cut")
      this.cuts ??= { seconds: new Float64Array(values.length), fallback: values.slice() };
    const { cuts } = this;
    const sums = (this.sums ??= new Float64Array(values.length));
    this.seconds += seconds;
    for (let cell = 0; cell < sums.length; cell++) {
      if (cuts && this.isFill(values[cell])) continue;
      sums[cell] += seconds * values[cell];
      if (cuts) cuts.seconds[cell] += seconds;
    }
    for (const cell of missing) (this.lostSeconds ??= new Float64Array(sums.length))[cell] += seconds;
  }

  addBlend(templates: RateBlend, seconds: number): void {
    if (this.blends.push({ templates, seconds }) >= MOST_WAITING) this.sumWaiting();
  }

  private mixWaiting(): { values: Float32Array; total: number } {
    const total = sum(this.blends.map(({ seconds }) => seconds));
    const values = mixRates(this.blends.map(({ templates, seconds }) => ({ templates, weight: seconds / total })));
    return { values, total };
  }

  private sumWaiting(): void {
    if (!this.blends.length) return;
    const { values, total } = this.mixWaiting();
    this.add(values, total);
    free(values);
    this.blends.length = 0;
  }

  result(): Float32Array {
    if (!this.sums) return this.mixWaiting().values;
    this.sumWaiting();
    const { sums, cuts, seconds, lostSeconds } = this;
    const values = new Float32Array(sums.length);
    for (let cell = 0; cell < sums.length; cell++) {
      const time = cuts ? cuts.seconds[cell] : seconds - (lostSeconds?.[cell] ?? 0);
      values[cell] = time > 0 ? sums[cell] / time : (cuts?.fallback[cell] ?? 0);
    }
    return values;
  }
}
