// Time zones: offsets, IANA names, and the abbreviations that have one meaning.
import { IrfError } from "../base/errors.js";
import { warning, type Warning } from "../base/warnings.js";
import { DAY } from "./scales.js";

/** Hours ahead of UTC. */
const ABBREVIATIONS = new Map(
  Object.entries({
    "Z UT UTC GMT WET": 0,
    "WEST CET MEZ WAT": 1,
    "CEST MESZ EET CAT SAST": 2,
    "EEST MSK EAT": 3,
    "AWST HKT SGT": 8,
    "JST KST": 9,
    ACST: 9.5,
    AEST: 10,
    ACDT: 10.5,
    AEDT: 11,
    NZST: 12,
    NZDT: 13,
    "ART BRT CLST": -3,
    "CLT EDT": -4,
    EST: -5,
    MDT: -6,
    "MST PDT": -7,
    AKDT: -8,
    AKST: -9,
    HST: -10,
  }).flatMap(([names, hours]) => names.split(" ").map((name): [string, number] => [name, hours])),
);
/** CST is Chicago's, Havana's and Beijing's; IST India's, Ireland's and Israel's; and so on. */
const AMBIGUOUS = /^(CST|CDT|IST|BST|PST|AST|ADT|GST|SST|AMT|LOCAL|LT)$/;
/** Winter times whose names people also use in summer, with a place that changes its clocks. */
const WINTER_TIMES = new Map(
  Object.entries({
    WET: "Atlantic/Canary",
    CET: "Europe/Madrid",
    MEZ: "Europe/Berlin",
    EET: "Europe/Athens",
    EST: "America/New_York",
    CLT: "America/Santiago",
  }),
);
const OFFSET = /^(?:UTC?|GMT)? ?([+\-−]) ?(\d\d?)(?::?([0-5]\d))?$/;
export const IANA_NAME =
  /(?:Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US|Canada|Chile|Mexico|Brazil)(?:\/[a-z][\w+-]*){1,2}/i;

/** By upper-case name, so that there are no more than Intl has zones. */
const formats = new Map<string, Intl.DateTimeFormat>();

function refusal(zone: string, cause: string): IrfError {
  return new IrfError(
    "invalid-parameter",
    `the time zone ${JSON.stringify(zone.slice(0, 60))} is ${cause}; give UTC, an offset such as UTC+01:00, or a name such as Atlantic/Canary`,
    { unclearZone: true },
  );
}

function fixedOffset(name: string): number | undefined {
  const [, sign, hours, minutes = "0"] = OFFSET.exec(name) ?? [];
  const ahead = sign ? (sign === "+" ? 1 : -1) * (Number(hours) + Number(minutes) / 60) : ABBREVIATIONS.get(name);
  return ahead !== undefined && Math.abs(ahead) <= 14 ? 3600 * ahead : undefined;
}

/** Whether the text is meant as a zone, be it an ambiguous one. */
export function namesZone(text: string): boolean {
  const name = text.toUpperCase();
  return fixedOffset(name) !== undefined || AMBIGUOUS.test(name) || IANA_NAME.exec(name)?.[0] === name;
}

/** Seconds ahead of UTC at a Unix time. */
export function zoneOffset(zone: string, unixTime: number): number {
  const name = zone.trim().toUpperCase();
  const fixed = fixedOffset(name);
  if (fixed !== undefined) return fixed;
  if (AMBIGUOUS.test(name)) throw refusal(zone, "ambiguous");
  // Intl has its own guesses for abbreviations.
  if (!name.includes("/")) throw refusal(zone, "unknown");
  let format = formats.get(name);
  try {
    format ??= new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
  } catch {
    throw refusal(zone, "unknown");
  }
  formats.set(name, format);
  const offset = fixedOffset(/GMT([+\-−]\d\d:\d\d)?/.exec(format.format(1000 * unixTime))?.[0] ?? "");
  if (offset === undefined) throw refusal(zone, "not known at that date");
  return offset;
}

/** The offsets with which a zone's clocks show `reading`: none in the hour that is skipped, two in the one repeated. */
export function offsetsShowing(zone: string, reading: number): number[] {
  const nearby = [...new Set([-DAY, DAY].map((shift) => zoneOffset(zone, reading + shift)))];
  return nearby.length === 1 ? nearby : nearby.filter((offset) => zoneOffset(zone, reading - offset) === offset);
}

/** A warning if the zone is a winter time, such as CET, and its users are on summer time. */
export function seasonWarning(zone: string, unixTime: number): Warning | undefined {
  const place = WINTER_TIMES.get(zone.toUpperCase());
  return place && zoneOffset(place, unixTime) !== zoneOffset(zone, unixTime)
    ? warning(
        "time-doubtful",
        `${zone.toUpperCase()} was read as winter time, though summer time held; for the time on the clocks write ${place}`,
      )
    : undefined;
}
