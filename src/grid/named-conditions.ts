// The observing conditions and the analysis that a file's name gives, for files whose headers do not.
import type { Site } from "../sky/site.js";

/** "20", "23.63" or "23p63"; not a part of a longer number, nor the start of a range such as "05to35". */
const NUMBER = String.raw`(?<!\d|\d[.p])(\d+(?:[.p]\d+)?)(?!\d|[.p]\d|to\d)`;
const START = String.raw`(?:^|[-_. ])`;
const DEG = String.raw`(?:[-_]?deg)?`;
const OTHER_ANGLES = "az|azm|azimuth|phi|off|offset|wob|wobble|cone|theta|cut|max|alt|el|dec";
/** What an angle in the field of view ends in, as in "wobble0.4deg": the next angle is not its azimuth. */
const FIELD_ANGLE = String.raw`${START}(?:(?:off|offset|wob|wobble|cone|cut)[-_=]?[\d.p]+|0[.p]\d+)deg`;

/** The first pattern that matches wins. */
const PATTERNS: Partial<Record<string, RegExp[]>> = {
  zenith: [
    new RegExp(`${START}(?:z|zd|za|ze|zen|zenith)[-_=]?${NUMBER}`, "i"),
    new RegExp(`(?:Zd|Zen|Zenith)[-_=]?${NUMBER}`),
    new RegExp(`${START}theta[-_=]?${NUMBER}`, "i"),
    new RegExp(`-${NUMBER}deg-`),
    new RegExp(`${START}${NUMBER}${DEG}(?:zd|ze|zen|zenith)(?![a-z])`, "i"),
    // A bare angle, unless it is a fraction or a word beside it says that it is another one.
    new RegExp(
      String.raw`(?<!${START}(?:${OTHER_ANGLES})|deg(?<!${FIELD_ANGLE}))${START}(?!0[.p])${NUMBER}deg(?![a-z]|[-_](?:${OTHER_ANGLES})(?![a-z]|[-_]?\d))`,
      "i",
    ),
    /(?:^|[-_])(?:z|zd|zen|zenith|theta)[-_]?(\d+(?:\.\d+)?)/i,
  ],
  azimuth: [
    new RegExp(`${START}(?:az|azm|azimuth)[-_=]?${NUMBER}`, "i"),
    new RegExp(`${START}${NUMBER}${DEG}(?:az|azimuth)(?![a-z])`, "i"),
    new RegExp(String.raw`(?:\d|deg)(?:Az|Azimuth)[-_=]?${NUMBER}`),
    // sim_telarray's "20deg_180deg".
    new RegExp(String.raw`${START}\d+deg(?<!${FIELD_ANGLE})_${NUMBER}deg`),
  ],
  gh_eff: [new RegExp(`gh[-_]eff[-_]?${NUMBER}`, "i")],
  nsb: [new RegExp(`${START}nsb(?:[-_]tuning)?[-_=]?${NUMBER}`, "i")],
};

/** What sst1mpipe and Prod5 say of an analysis in the name alone. */
export const NAMED_SETTINGS: Record<string, RegExp> = {
  "gammaness cut": /_gcut(\d*\.?\d+|[a-z]+)/,
  "event class": /_gcut.*_ec(\d+)/,
  telescope: /SST1M_(\w+?)_Zen/,
  site: /Prod5-(North|South)-/,
  array: /Prod5-.*Az-(\w+)\./,
  "observation time": /Prod5-.*\.(\d+s)-/,
};

/** Prod5 averages over north and south, which is half way between them in cos(azimuth). */
const PROD5_AZIMUTHS: Record<string, number> = { NorthAz: 0, AverageAz: 90, SouthAz: 180 };

/** CTAO's sites, which Prod5 files give only in their names. */
const PROD5_SITES: Partial<Record<string, Site>> = {
  North: { latitude: 28.7622, longitude: -17.892, height: 2200 },
  South: { latitude: -24.6834, longitude: -70.3163, height: 2150 },
};

export function prod5Azimuth(path: string): number | undefined {
  return Object.entries(PROD5_AZIMUTHS).find(([word]) => path.includes(word))?.[1];
}

export function prod5Site(path: string): Site | undefined {
  return PROD5_SITES[/Prod5-(\w+)-/.exec(path)?.[1] ?? ""];
}

/** From the file's own name or, failing that, from the nearest of its folders within the grid. */
export function namedCondition(path: string, condition: string): number | undefined {
  const named = path
    .split("/")
    .reverse()
    .flatMap((part) => PATTERNS[condition]?.map((pattern) => pattern.exec(part)?.[1]) ?? [])
    .find(Boolean);
  if (named) return Number(named.replace(/p/i, "."));
  return condition === "azimuth" ? prod5Azimuth(path) : undefined;
}
