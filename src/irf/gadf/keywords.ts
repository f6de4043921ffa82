import { within } from "../../base/errors.js";
import { rounded } from "../../base/numbers.js";
import type { Header } from "../../fits/header.js";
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

export const KEYWORD_UNITS: Record<string, string> = { ...CUT_KEYWORDS, LO_THRES: "TeV", HI_THRES: "TeV" };

/** A keyword's number in `unit`. Its own unit may follow it in a string, or be the card's comment: "[rad] ..." or "rad". */
export function headerQuantity(header: Header, key: string, unit: string, bareUnit = unit): number | undefined {
  const text = header.text(key);
  if (/^(|none|null|nan|n\/a)$/i.test(text)) return undefined;
  const comment = header.comment(key);
  const noted = /\[([^\]]+)\]/.exec(comment)?.[1] ?? comment;
  return within(`keyword ${key}`, () => parseQuantity(text, unit, unit && isUnitOf(noted, unit) ? noted : bareUnit));
}

/** The keywords that an estimate inherits. `others` are the file's other headers, which may name the instrument. */
export function readKeywords(header: Header, others: Header[]): Keywords {
  const keywords: Keywords = {};
  for (const key of [...INSTRUMENT_KEYWORDS, "ORIGIN", "CONFIG", ...CONVENTION_KEYWORDS]) {
    const text = [header, ...(INSTRUMENT_KEYWORDS.includes(key) ? others : [])]
      .map((source) => source.text(key))
      .find(Boolean);
    if (text) keywords[key] = key === "FOVALIGN" ? text.toUpperCase() : text;
  }
  for (const [key, unit] of Object.entries(KEYWORD_UNITS)) {
    const value = headerQuantity(header, key, unit);
    if (value !== undefined) keywords[key] = rounded(value, 15);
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
