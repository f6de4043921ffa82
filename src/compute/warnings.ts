// The warnings of answers that are streamed or tabular, for the command line to print beside them.
import { channel } from "node:diagnostics_channel";
import { splitWarnings } from "../base/warnings.js";
import { parseFits } from "../fits/read.js";

export interface AnnouncedWarnings {
  warnings: readonly string[];
  /** Such as "run 23523", where they are not about the whole answer. */
  subject?: string;
}

export const WARNINGS = channel("irfserve:warnings");

/** Takes warnings, or their texts. */
export function announceWarnings(all: readonly string[], subject?: string): void {
  if (!WARNINGS.hasSubscribers) return;
  WARNINGS.publish({ warnings: splitWarnings(all).warnings, subject } satisfies AnnouncedWarnings);
}

export function headerWarnings(file: Uint8Array): string[] {
  const cards = parseFits(file).flatMap(({ header }) => header.cards.filter(([key]) => /^WARN\d+$/.test(key)));
  return cards.map(([, text]) => String(text));
}

export function announceFileWarnings(file: Uint8Array, subject: string): void {
  if (WARNINGS.hasSubscribers) announceWarnings(headerWarnings(file), subject);
}
