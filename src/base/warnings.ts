// A warning is a string that ends in its code, as in "the Moon is up [moonlight]". So the library's `warnings` are
// plain strings, and the code survives threads, caches and joins. An answer gives the text and the code apart.
import { VERSION } from "./version.js";
import { NOTE_CODES, WARNING_CODES } from "./warning-codes.js";

export type WarningCode = keyof typeof WARNING_CODES | keyof typeof NOTE_CODES;

/** Made by `warning`. */
export type Warning = string;

export function warning(code: WarningCode, text: string): Warning {
  return `${text} [${code}]`;
}

/** With a file, a run or another subject before its text. */
export function warningAbout(subject: string, about: Warning): Warning {
  return `${subject}: ${about}`;
}

/** What a program put among the library's warnings itself has the code "other". */
function parts(whole: string): { text: string; code: string } {
  const start = whole.lastIndexOf(" [");
  const code = whole.slice(start + 2, -1);
  const known = start >= 0 && (Object.hasOwn(WARNING_CODES, code) || Object.hasOwn(NOTE_CODES, code));
  return known ? { text: whole.slice(0, start), code } : { text: whole, code: "other" };
}

/** For a message that quotes it. */
export function warningText(whole: Warning): string {
  return parts(whole).text;
}

export interface SplitWarnings {
  warnings: string[];
  warning_codes: string[];
  notes: string[];
}

/**
 * Warnings as an answer has them: their texts, the code of each, and apart from them the notes, which change no answer.
 * @example
 * splitWarnings(estimate(grid, "aeff", { zenith: 70 }, { extrapolation: "auto" }).warnings).warning_codes;
 */
export function splitWarnings(all: readonly string[]): SplitWarnings {
  const split: SplitWarnings = { warnings: [], warning_codes: [], notes: [] };
  for (const { text, code } of all.map(parts)) {
    if (code in NOTE_CODES) {
      split.notes.push(text);
    } else {
      split.warnings.push(text);
      split.warning_codes.push(code);
    }
  }
  return split;
}

/** Each text once, in order. */
export function mergeWarnings(splits: readonly SplitWarnings[]): SplitWarnings {
  const codes = new Map(splits.flatMap((split) => split.warnings.map((text, k) => [text, split.warning_codes[k]])));
  const notes = new Set(splits.flatMap((split) => split.notes));
  return { warnings: [...codes.keys()], warning_codes: [...codes.values()], notes: [...notes] };
}

export type Remarks = SplitWarnings & { software_version: string };

/** What every JSON answer says of itself. */
export function remarksOf(all: readonly Warning[]): Remarks {
  return { ...splitWarnings(all), software_version: VERSION };
}
