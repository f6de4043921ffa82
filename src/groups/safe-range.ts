// A group's safe energy range is the part that all of its runs share: a mean would use some of them below their threshold.
import { rounded } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import type { Irf, IrfSet } from "../irf/irf.js";

/** A greater ratio of thresholds costs the best run many of its events. */
const MUCH = 1.5;

/** In TeV. */
export interface SafeRange {
  LO_THRES?: number;
  HI_THRES?: number;
}

export function safeRangeOf({ aeff }: IrfSet): SafeRange {
  const [LO_THRES, HI_THRES] = [aeff?.keywords.LO_THRES, aeff?.keywords.HI_THRES].map((energy) =>
    typeof energy === "number" && energy > 0 ? energy : undefined,
  );
  return { LO_THRES, HI_THRES };
}

/** For the area, and for any other table that states a range. */
export function withNarrowestRange(irfs: IrfSet, ranges: readonly SafeRange[]): IrfSet {
  const narrowest = (key: keyof SafeRange, pick: (...energies: number[]) => number): [string, number][] => {
    const stated = ranges.flatMap((range) => range[key] ?? []);
    return stated.length ? [[key, pick(...stated)]] : [];
  };
  const limits = [...narrowest("LO_THRES", Math.max), ...narrowest("HI_THRES", Math.min)];
  const limited = (irf: Irf): Irf => ({
    ...irf,
    keywords: {
      ...irf.keywords,
      ...Object.fromEntries(limits.filter(([key]) => irf === irfs.aeff || key in irf.keywords)),
    },
  });
  return Object.fromEntries(Object.entries(irfs).map(([component, irf]) => [component, limited(irf)]));
}

/** `thresholds` are the runs', in TeV. */
export function thresholdWarnings(thresholds: readonly number[]): Warning[] {
  const known = thresholds.filter((energy) => energy > 0).sort((a, b) => a - b);
  const [low, high] = [known[0], known[known.length - 1]];
  if (!(high > MUCH * low)) return [];
  const range = `from ${rounded(low, 3)} to ${rounded(high, 3)} TeV`;
  return [
    warning(
      "mixed-thresholds",
      `its runs' thresholds range ${range}, so its IRFs are safe only above the highest; narrower groups keep more events`,
    ),
  ];
}
