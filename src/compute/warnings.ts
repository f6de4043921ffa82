// The warnings of answers that are streamed or tabular, for the command line to print beside them.
import { channel } from "node:diagnostics_channel";

export interface AnnouncedWarnings {
  warnings: readonly string[];
  /** Such as "run 23523", where they are not about the whole answer. */
  subject?: string;
}

export const WARNINGS = channel("irfserve:warnings");

export function announceWarnings(warnings: readonly string[], subject?: string): void {
  if (warnings.length) WARNINGS.publish({ warnings, subject } satisfies AnnouncedWarnings);
}
