// Lengths of time as people, spreadsheets and ISO 8601 write them.
import { DAY, toMilliseconds } from "./scales.js";

/** "1,200 s" could be either of two numbers, so a comma before three digits is no decimal mark here. */
const NUMBER = String.raw`(\d+(?:\.\d*|,(?!\d{3}(?!\d))\d+)?|\.\d+)`;
const term = (unit: string): string => `(?:${NUMBER} ?(?:${unit}),? ?)?`;

/** Each captures days, hours, minutes and seconds. */
const FORMS = [
  // Python and pandas put the days first: "1 day, 0:20:00", "0 days 00:20:00".
  String.raw`(?:(\d+) ?d(?:ays?)?,? )?(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)`,
  `p(?:${NUMBER}d)?(?:t(?:${NUMBER}h)?(?:${NUMBER}m)?(?:${NUMBER}s)?)?`,
  ["d|days?", "h|hrs?|hours?", "m|mins?|minutes?", "s|secs?|seconds?"].map(term).join(""),
].map((form) => new RegExp(`^${form}$`));
const SECONDS = [DAY, 3600, 60, 1];

/**
 * In seconds: 00:20:00, 1h30m, "20 min" or PT20M. Undefined for any other text: a plain number has no unit, and 01:30
 * may be hours and minutes, or minutes and seconds.
 */
export function parseDuration(text: string): number | undefined {
  const tidy = text.length <= 80 ? text.trim().toLowerCase().replace(/\s+/g, " ") : "";
  const parts = FORMS.map((form) => form.exec(tidy)?.slice(1)).find((found) => found?.some(Boolean));
  if (!parts) return undefined;
  return toMilliseconds(
    SECONDS.reduce((total, unit, at) => total + unit * Number((parts[at] ?? "0").replace(",", ".")), 0),
  );
}
