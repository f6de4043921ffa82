// Numbers as people read and type them.
import type { Point } from "../api/common.js";
import type { GridAnswer as Grid } from "../api/grids.js";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function powerOfTen(exponent: number): string {
  const digits = String(Math.abs(exponent)).replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return `10${exponent < 0 ? "⁻" : ""}${digits}`;
}

/** A result, always with this many digits: "0.0310", "4.51×10⁵"; a dash for an empty bin. */
export function formatNumber(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return "–";
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  const power = Number(exponent);
  const plain = Number(value.toPrecision(digits)).toFixed(value ? Math.min(Math.max(digits - 1 - power, 0), 20) : 0);
  return (power >= -3 && power < 4 ? plain : `${mantissa}×${powerOfTen(power)}`).replace("-", "−");
}

/** A tick or a coordinate, without trailing zeros. */
export const formatShort = (value: number): string =>
  formatNumber(value, 5).replace(/\.0*(?=×|$)|(?<=\.\d*[1-9])0+(?=×|$)/, "");

export function withUnit(value: number | string | null | undefined, unit: string, digits = 3): string {
  const text = typeof value === "string" ? value : formatNumber(value, digits);
  if (text === "–" || !unit) return text;
  return unit === "deg" ? `${text}°` : unit === "%" ? `${text}%` : `${text} ${unit}`;
}

export const RATE_UNIT = "s⁻¹ MeV⁻¹ sr⁻¹";

export const inDegrees = (value: number | null | undefined): string => withUnit(value, "deg");

export const formatPercent = (share: number | null, digits = 3): string =>
  withUnit(share === null ? null : 100 * share, "%", digits);

/** An error in ln: "±5.2%", or as a factor where up and down differ too much for that. */
export const formatLogError = (error: number): string =>
  error === 0 ? "0" : error < 0.2 ? `±${formatPercent(error, 2)}` : `×/÷ ${formatNumber(Math.exp(error), 2)}`;

/** "45 s", "12 min", "3.5 h"; hours go on, as observing time is counted in them. */
export function formatDuration(seconds: number | null | undefined): string {
  if (typeof seconds !== "number") return "–";
  return seconds < 100
    ? withUnit(seconds, "s")
    : seconds < 3600
      ? withUnit(seconds / 60, "min")
      : withUnit(seconds / 3600, "h");
}

export const formatEnergy = (tev: number | null | undefined): string =>
  tev && tev < 0.9995 ? withUnit(1000 * tev, "GeV") : withUnit(tev, "TeV");

/** "79.4 GeV to 200 TeV, within 0.0850°" */
export function formatCuts(cuts: {
  energy_min?: number | null;
  energy_max?: number | null;
  on_radius?: number | null;
}): string {
  const within = cuts.on_radius ? inDegrees(cuts.on_radius) : "the directional cut";
  return `${formatEnergy(cuts.energy_min)} to ${formatEnergy(cuts.energy_max)}, within ${within}`;
}

/** Where the rate is highest at the table's lower edge, the threshold lies there or below. */
export const isBound = (answer?: { warning_codes?: string[] }): boolean =>
  answer?.warning_codes?.includes("threshold-bound") ?? false;

export const formatThreshold = (answer?: { energy_threshold_rate?: number | null; warning_codes?: string[] }): string =>
  `${isBound(answer) ? "≤ " : ""}${formatEnergy(answer?.energy_threshold_rate)}`;

/** "zenith 31.5°, muoneff 0.98" */
export function formatPoint(grid: Grid, point: Point): string {
  const unitOf = (name: string): string => grid.axes.find((axis) => axis.name === name)?.unit ?? "deg";
  return Object.entries(point)
    .map(([name, value]) => `${name} ${withUnit(formatShort(value), unitOf(name))}`)
    .join(", ");
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

const plainSigns = (text: string): string => text.trim().replace(/[−–]/g, "-").replace(",", ".");

/** Takes a decimal comma, a typographic minus and a degree sign. NaN for anything else. */
export function parseNumber(text: string): number {
  const plain = plainSigns(text).replace(/\s*(°|deg)$/, "");
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i.test(plain) ? Number(plain) : NaN;
}

/** Degrees, from degrees or from "05:34:31.9", "5h34m32s" or "+22 00 52", whose first field counts `degreesPerUnit`. */
export function parseAngle(text: string, degreesPerUnit: number): number {
  const fields = /^([+-]?)(\d+)([:hd° ]) *([0-5]?\d)(?:[:m'′ ] *([0-5]?\d(?:\.\d*)?)[s"″]?|[m'′])?$/.exec(
    plainSigns(text),
  );
  if (!fields) return parseNumber(text);
  const [, sign, whole, mark, minutes, seconds = "0"] = fields;
  const scale = mark === "h" ? 15 : "d°".includes(mark) ? 1 : degreesPerUnit;
  const degrees = scale * (Number(whole) + Number(minutes) / 60 + Number(seconds) / 3600);
  return Number((sign === "-" ? -degrees : degrees).toFixed(5));
}
