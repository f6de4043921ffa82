import { unlessRefused, within } from "../../base/errors.js";
import { nearlyEqual, parseDecimal, rounded } from "../../base/numbers.js";
import type { CardValue, Header } from "../../fits/header.js";
import type { Keywords } from "../irf.js";
import { isUnitOf, parseQuantity } from "../units.js";

/** Fixed cuts and cut efficiencies, with their units. Templates that differ in one describe different analyses. */
export const CUT_KEYWORDS: Record<string, string> = {
  RAD_MAX: "deg",
  GH_CUT: "",
  GH_EFF: "",
  TH_CONT: "",
  AL_CUT: "deg",
  AL_CONT: "",
  PRED_MAX: "",
};
/** The safe energy range, in TeV. */
export const THRESHOLD_KEYWORDS = ["LO_THRES", "HI_THRES"];
/** Text that must be the same in all templates of a grid. */
export const CONVENTION_KEYWORDS = ["EV_CLASS", "FOVALIGN"];
const INSTRUMENT_KEYWORDS = ["TELESCOP", "INSTRUME"];

/** Further settings of lstchain and magic-cta-pipe, with their units. Templates may differ in them, with a warning. */
const SETTING_UNITS: Record<string, string> = {
  TH_EFF: "",
  TH_MIN: "deg",
  TH_MAX: "deg",
  GH_MIN: "",
  GH_MAX: "",
  ETRUE_SCALE: "",
};
export const SETTING_KEYWORDS = [
  ...Object.keys(SETTING_UNITS),
  ...["EVT_TYPE", "IRF_TYPE", "EVENT_TYPE", "QUAL_CUT", "DL2_WEIG", "GH_CUTS", "THETA_CUTS"],
];
/** All that says how events were reconstructed and selected. */
export const ANALYSIS_KEYWORDS = [...Object.keys(CUT_KEYWORDS), "EV_CLASS", ...SETTING_KEYWORDS];
/** What a file means by leaving a keyword out. */
const DEFAULTS: Partial<Keywords> = { ETRUE_SCALE: 1 };

const STRICT_UNITS: Record<string, string> = { ...CUT_KEYWORDS, LO_THRES: "TeV", HI_THRES: "TeV" };
export const KEYWORD_UNITS: Record<string, string> = { ...STRICT_UNITS, ...SETTING_UNITS };

/** Whether two values of a keyword say the same, whatever their letter case, spaces and float32 rounding. */
export function sameKeyword(key: string, a: CardValue | undefined, b: CardValue | undefined): boolean {
  const texts = [a, b].map((value) =>
    String(value ?? DEFAULTS[key] ?? "")
      .replace(/\s/g, "")
      .toUpperCase(),
  );
  const [first, second] = texts.map(parseDecimal);
  return first !== undefined && second !== undefined ? nearlyEqual(first, second) : texts[0] === texts[1];
}

const NO_VALUE = /^(|none|null|nan|n\/a)$/i;

/** A keyword's number in `unit`. Its own unit may follow it in a string, or be the card's comment: "[rad] ..." or "rad". */
export function headerQuantity(header: Header, key: string, unit: string, bareUnit = unit): number | undefined {
  const text = header.text(key);
  if (NO_VALUE.test(text)) return undefined;
  const comment = header.comment(key);
  const noted = /\[([^\]]+)\]/.exec(comment)?.[1] ?? comment;
  return within(`keyword ${key}`, () => parseQuantity(text, unit, unit && isUnitOf(noted, unit) ? noted : bareUnit));
}

/** A setting that should be a number and is none stays text: it can still be compared. */
function readSetting(header: Header, key: string): CardValue | undefined {
  const text = header.text(key);
  if (NO_VALUE.test(text)) return undefined;
  const value = key in SETTING_UNITS ? unlessRefused(() => headerQuantity(header, key, SETTING_UNITS[key])) : undefined;
  return value === undefined ? text : rounded(value, 15);
}

/** The keywords that an estimate inherits. `others` are the file's headers, the primary one first. */
export function readKeywords(header: Header, others: Header[]): Keywords {
  const keywords: Keywords = {};
  for (const key of [...INSTRUMENT_KEYWORDS, "ORIGIN", "CONFIG", ...CONVENTION_KEYWORDS]) {
    const text = [header, ...(INSTRUMENT_KEYWORDS.includes(key) ? others : [])]
      .map((source) => source.text(key))
      .find(Boolean);
    if (text) keywords[key] = key === "FOVALIGN" ? text.toUpperCase() : text;
  }
  for (const [key, unit] of Object.entries(STRICT_UNITS)) {
    const value = headerQuantity(header, key, unit);
    if (value !== undefined) keywords[key] = rounded(value, 15);
  }
  for (const key of SETTING_KEYWORDS) {
    const value = readSetting(header, key) ?? (others.length ? readSetting(others[0], key) : undefined);
    if (value !== undefined) keywords[key] = value;
  }
  return keywords;
}

/** Text that all parts agree on; thresholds blended in ln E, unless one is 0; cuts linearly. The weights sum to 1. */
export function blendKeywords(parts: readonly { keywords: Keywords; weight: number }[]): Keywords {
  const first = parts[0].keywords;
  const blended: Keywords = {};
  for (const key in first) {
    if (parts.every(({ keywords }) => keywords[key] === first[key])) {
      blended[key] = first[key];
    } else if (key in KEYWORD_UNITS) {
      let [mean, meanLog] = [0, 0];
      for (const { keywords, weight } of parts) {
        mean += weight * Number(keywords[key]);
        meanLog += weight * Math.log(Number(keywords[key]));
      }
      const inLogs = THRESHOLD_KEYWORDS.includes(key) && Number.isFinite(meanLog);
      const value = inLogs ? Math.exp(meanLog) : Math.max(mean, 0);
      if (Number.isFinite(value)) blended[key] = rounded(value, 8);
    }
  }
  return blended;
}
