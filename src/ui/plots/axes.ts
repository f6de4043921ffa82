// Axes and ranges in the page's style, for uPlot.
import type uPlot from "uplot";
import type { TableAxis, Values } from "../../api/common.js";
import { formatShort, powerOfTen } from "../format.js";
import { colour } from "../theme.js";

const FONT = "11px Inter, system-ui, sans-serif";

export interface AxisSpec {
  /** With its unit. */
  label: string;
  scale: "linear" | "log" | "time";
  downward?: boolean;
  /** From the extent of the data; default: a round range about it. */
  range?: (low: number, high: number) => [number, number];
}

/** Round limits, so that an axis stands still while the curves move a little. */
export function roundRange(scale: AxisSpec["scale"], low: number, high: number): [number, number] {
  if (scale === "log") {
    const factors = high / low > 300 ? [1] : [1, 2, 5];
    const steps = (value: number): number[] =>
      [-1, 0, 1].flatMap((up) => factors.map((factor) => factor * 10 ** (Math.floor(Math.log10(value)) + up)));
    return [steps(low).findLast((step) => step < low) ?? low, steps(high).find((step) => step > high) ?? high];
  }
  const span = Math.max(high, 0) - Math.min(low, 0) || 1;
  const step = 10 ** Math.floor(Math.log10(span)) / (span / 10 ** Math.floor(Math.log10(span)) < 3 ? 2 : 1);
  return [step * Math.floor(Math.min(low, 0) / step), step * (Math.floor(Math.max(high, 0) / step) + 1)];
}

/** The top `decades` of a log axis; what lies lower is noise, and would flatten the rest. */
export const topDecades =
  (decades: number): AxisSpec["range"] =>
  (low, high) =>
    roundRange("log", Math.max(low, 1.001 * 10 ** (Math.ceil(Math.log10(high)) - decades)), high);

/** Finite and above 0, for a log axis. */
export function drawableEdges({ edges, centers }: TableAxis): number[] {
  return edges.map((edge, index) => {
    if (edge === null) return centers[index - 1] ** 2 / Number(edges[index - 1]);
    return edge > 0 ? edge : centers[0] ** 2 / Number(edges[1]);
  });
}

function evenSplits(low: number, high: number): number[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = [1, 2, 5].map((factor) => factor * decade).find((size) => (high - low) / size < 7) ?? 10 * decade;
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, index) => (first + index) * step);
}

/** 1, 2, 5 over a short range; else whole decades, thinned to fit. */
function logSplits(low: number, high: number): number[] {
  if (high / low <= 3) return evenSplits(low, high);
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const every = Math.ceil(Math.log10(high / low) / 7);
  const decades = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const factors = high / low > 300 ? [1] : [1, 2, 5];
  return decades
    .filter((decade) => decade % every === 0)
    .flatMap((decade) => factors.map((factor) => factor * 10 ** decade))
    .filter((split) => split >= low * 0.9999 && split <= high * 1.0001);
}

function logLabels(splits: number[]): string[] {
  if (splits.every((split) => split > 0.0009 && split < 1001)) return splits.map(formatShort);
  return splits.map((split) => {
    const [factor, exponent] = split.toExponential(1).split("e").map(Number);
    return `${factor === 1 ? "" : `${factor}×`}${powerOfTen(exponent)}`;
  });
}

/** "350k", as "3.5×10⁵" would not fit. */
function linearLabels(splits: number[]): string[] {
  const largest = Math.max(...splits.map(Math.abs));
  const [divisor, suffix] = largest >= 1e6 ? [1e6, "M"] : largest >= 1e4 ? [1e3, "k"] : [1, ""];
  return splits.map((split) => formatShort(split / divisor) + (split ? suffix : ""));
}

/** "21:30" from seconds since 1970, in UTC. */
export const clockTime = (seconds: number): string => new Date(1000 * seconds).toISOString().slice(11, 16);

export function axisOptions({ label, scale }: AxisSpec, side: "x" | "y"): uPlot.Axis {
  const byScale: Record<AxisSpec["scale"], uPlot.Axis> = {
    linear: { values: (_, splits) => linearLabels(splits) },
    log: {
      splits: (_, _axis, low, high) => logSplits(low, high),
      filter: (_, splits) => splits,
      values: (_, splits) => logLabels(splits),
    },
    time: { incrs: [1, 2, 3, 6].map((hours) => 3600 * hours), values: (_, splits) => splits.map(clockTime) },
  };
  return {
    label,
    font: FONT,
    labelFont: FONT,
    labelSize: 16,
    size: side === "x" ? 24 : 44,
    space: side === "x" ? 50 : 28,
    gap: 2,
    stroke: () => colour("muted"),
    grid: { stroke: () => colour("grid"), width: 1 },
    ticks: { stroke: () => colour("grid"), width: 1, size: 4 },
    ...byScale[scale],
  };
}

/** A log axis has no place for zero. */
export const positive = (values: Values): Values => values.map((value) => (value && value > 0 ? value : null));
