// The site, frame and clock that a file's keywords state, be it a list or an event file.
import { IrfError, unlessRefused, within } from "../base/errors.js";
import { warning, type Warning } from "../base/warnings.js";
import { parseQuantity } from "../irf/units.js";
import { parseAngle } from "../sky/angles.js";
import { parseFrame, type Frame } from "../sky/frames.js";
import { separation } from "../sky/horizon.js";
import { geodeticSite, type Site } from "../sky/site.js";
import { clockOf, keywordText, type Clock, type KeywordSource } from "../time/clock.js";
import { DAY } from "../time/scales.js";

const GEODETIC_KEYS = [
  ["GEOLAT", "GEOLON", "ALTITUDE", "GEOALT"],
  ["OBSGEO-B", "OBSGEO-L", "OBSGEO-H"],
  ["SITELAT", "SITELONG", "SITEELEV"],
];
const GEOCENTRIC_KEYS = ["OBSGEO-X", "OBSGEO-Y", "OBSGEO-Z"];
/** Without ALTITUDE, which as a column is the pointing's. */
export const SITE_KEYS = [...GEODETIC_KEYS.flat(), ...GEOCENTRIC_KEYS].filter((key) => key !== "ALTITUDE");
export const FRAME_KEYS = ["RADESYS", "RADECSYS", "EQUINOX", "COORDSYS", "FRAME", "EPOCH"];
/** In degrees on the globe; about 10 km. */
const SAME_PLACE = 0.1;
const UNSET = /^(|none|null|nan|n\/a|unknown)$/i;
/** In s. TT - UTC has been within these since 1980. */
const TT_LEADS = [51, 70];

/** From GEOLAT and GEOLON, or OBSGEO-*. What cannot be read goes to `warnings`; two different sites are refused. */
export function statedSite(keywords: KeywordSource, warnings: Warning[] = []): Site | undefined {
  const read = (key: string, unit: string): number | undefined => {
    const text = keywordText(keywords, key).replace(",", ".");
    if (UNSET.test(text)) return undefined;
    const [, size = text, side = ""] = unit === "deg" ? (/^(.*[\d°'" ])([NSEW])$/.exec(text) ?? []) : [];
    const value =
      unlessRefused(() => (unit === "deg" ? parseAngle(size, false) : undefined) ?? parseQuantity(size, unit)) ?? NaN;
    return /[SW]/.test(side) ? -Math.abs(value) : value;
  };
  const sites: [string, Site][] = [];
  const add = (keys: string, site: Site): void => {
    if (Math.abs(site.latitude) <= 90 && Math.abs(site.longitude) <= 360) sites.push([keys, site]);
    else warnings.push(warning("input-ignored", `${keys} give no place on the Earth, and were not used`));
  };
  for (const [north, east, ...up] of GEODETIC_KEYS) {
    const [latitude, longitude] = [read(north, "deg"), read(east, "deg")];
    if (latitude === undefined && longitude === undefined) continue;
    const height = up.map((key) => read(key, "m")).find(Number.isFinite);
    const place = { latitude: latitude ?? NaN, longitude: longitude ?? NaN };
    add(`${north} and ${east}`, height === undefined ? place : { ...place, height });
  }
  const [x, y, z] = GEOCENTRIC_KEYS.map((key) => read(key, "m"));
  if (x || y || z) {
    const site = geodeticSite(x ?? NaN, y ?? NaN, z ?? NaN);
    add("OBSGEO-X, -Y and -Z", Math.abs(site.height) < 1e5 ? site : { ...site, latitude: NaN });
  }
  const place = ([, site]: [string, Site]): [number, number] => [site.longitude, site.latitude];
  const other = sites.find((site) => separation(place(site), place(sites[0])) > SAME_PLACE);
  if (other) throw new IrfError("invalid-file", `${sites[0][0]} give another site than ${other[0]}`);
  return sites.at(0)?.[1];
}

/** What the keywords say of the frame, for `agreedFrame`. */
export function statedFrames(keywords: KeywordSource, warnings: Warning[]): [string, Frame][] {
  return FRAME_KEYS.flatMap((key): [string, Frame][] => {
    const text = keywordText(keywords, key).slice(0, 80);
    if (UNSET.test(text) || Number(text) === 0 || /^(eq|equatorial|cel|radec)$/i.test(text)) return [];
    const frame = parseFrame(text);
    // Also a camera's frame, an instrument's epoch or that of proper motions go by these two names.
    if (key === "FRAME" && (/^\d+$/.test(text) || (!frame && !/ecl|app|date|[cg]irs|gcrs|tete|gal/i.test(text))))
      return [];
    if (key === "EPOCH" && frame?.equinox !== 1950 && frame?.system !== "fk4") {
      if (frame && frame.equinox !== 2000)
        warnings.push(warning("input-ignored", `EPOCH ${text} was not taken for an equinox; EQUINOX would be`));
      return [];
    }
    if (frame) return [[`${key} ${text}`, frame]];
    throw new IrfError("invalid-file", `${key} is "${text}"; positions must be ICRS, FK5, FK4 or galactic`);
  });
}

/** Without TIMESYS a file is in UTC (FITS Standard 4.0, section 9.2.1), unless its epoch is a UTC midnight told in TT. */
export function fileClock(keywords: KeywordSource, warnings: Warning[]): Clock {
  const fraction = Number(keywordText(keywords, "MJDREFF") || keywordText(keywords, "MJDREF")) % 1;
  const looksTt = !keywordText(keywords, "TIMESYS") && fraction * DAY > TT_LEADS[0] && fraction * DAY < TT_LEADS[1];
  if (looksTt)
    warnings.push(
      warning(
        "time-doubtful",
        "there is no TIMESYS; the times were read as TT, since the epoch is a UTC midnight in TT",
      ),
    );
  return clockOf((key) => (key === "TIMESYS" ? keywordText(keywords, key) || (looksTt ? "TT" : "UTC") : keywords(key)));
}

/**
 * Whether times that begin at `first` have TIMEZERO in them already. Older VERITAS files set it to TSTART and count from
 * the epoch all the same; times that do count from TIMEZERO begin near 0.
 */
export function includesTimeZero(keywords: KeywordSource, first: number): boolean {
  const [zero, start] = ["TIMEZERO", "TSTART"].map((key) => Number(keywordText(keywords, key)));
  const day = DAY / within("TIMEUNIT", () => parseQuantity(`1 ${keywordText(keywords, "TIMEUNIT") || "s"}`, "s"));
  return (zero > day || zero === start) && Math.abs(first - zero) < Math.min(day, zero / 2);
}

export const TIME_ZERO_WARNING = warning(
  "input-ignored",
  "TIMEZERO was not added to the times, which count from the epoch already",
);
