// The header cards in which irfserve speaks of itself and of its doubts.
import { VERSION } from "../../base/version.js";
import { splitWarnings, type Warning } from "../../base/warnings.js";
import type { Card } from "../../fits/header.js";

/** Numbered keywords have three digits. */
export const MOST_LISTED = 999;

export const CREATOR_CARDS: readonly Card[] = [
  ["CREATOR", "irfserve"],
  ["SOFTVER", VERSION, "its release"],
];

/** WARN1 with its code as WCODE1, and so on; then NOTE1, and so on. */
export function warningCards(all: readonly Warning[]): Card[] {
  const { warnings, warning_codes: codes, notes } = splitWarnings(all.slice(0, MOST_LISTED));
  return [
    ...warnings.flatMap((text, k): Card[] => [
      [`WARN${k + 1}`, text],
      [`WCODE${k + 1}`, codes[k]],
    ]),
    ...notes.map((text, k): Card => [`NOTE${k + 1}`, text]),
  ];
}
