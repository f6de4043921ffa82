// Numbers that stand for a time, in the formats that astropy names.
import { IrfError } from "../base/errors.js";
import { DAY, fromMjd, fromReading, type Instant, type TimeScale } from "./scales.js";

export const JD_OF_MJD_ZERO = 2_400_000.5;
const GPS_EPOCH = Date.UTC(1980, 0, 6) / 1000;

function decimalYear(value: number, scale: TimeScale): Instant {
  const [start, end] = [0, 1].map((later) => Date.UTC(Math.floor(value) + later, 0) / 1000);
  return fromReading(start + (value % 1) * (end - start), scale);
}

/** A count of seconds has its own scale, whatever its column's is. */
const FORMATS = new Map<string, (value: number, scale: TimeScale) => Instant>([
  ["mjd", (days, scale) => fromMjd(days, scale)],
  ["jd", (days, scale) => fromMjd(days - JD_OF_MJD_ZERO, scale)],
  ["unix", (seconds) => fromReading(seconds, "utc")],
  ["unix_tai", (seconds) => seconds],
  ["gps", (seconds) => fromReading(GPS_EPOCH + seconds, "gps")],
  ["galexsec", (seconds) => fromReading(GPS_EPOCH + seconds, "utc")],
  ["cxcsec", (seconds) => fromMjd(50_814, "tt") + seconds],
  ["plot_date", (days) => fromReading(days * DAY, "utc")],
  ["decimalyear", decimalYear],
  ["jyear", (year, scale) => fromMjd(51_544.5 + (year - 2000) * 365.25, scale)],
  ["byear", (year, scale) => fromMjd(15_019.81352 + (year - 1900) * 365.242198781, scale)],
]);

export function fromFormat(value: number, format: string, scale: TimeScale = "utc"): Instant {
  const convert = FORMATS.get(format);
  if (convert) return convert(value, scale);
  throw new IrfError("invalid-file", `the time format "${format.slice(0, 40)}" is not read; use isot, mjd, jd or unix`);
}
