// An answer's warnings go to standard error whatever its format, as nobody looks for them in a file.
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { listed } from "../base/text.js";
import { headerWarnings, WARNINGS, type AnnouncedWarnings } from "../compute/warnings.js";
import { isFits } from "../fits/read.js";
import { printWarnings, writePacked } from "./output.js";

/** Of the different warnings about single runs or groups; a long list may have one for each. */
const MOST_SHOWN = 20;

/** Listen from now on. The function that is returned gives each warning once, with all that it is about. */
export function collectWarnings(): () => string[] {
  const general = new Set<string>();
  const subjects = new Map<string, Set<string>>();
  WARNINGS.subscribe((message) => {
    const { warnings, subject } = message as AnnouncedWarnings;
    for (const warning of warnings) {
      if (subject === undefined) general.add(warning);
      else subjects.set(warning, (subjects.get(warning) ?? new Set<string>()).add(subject));
    }
  });
  return () => {
    const own = [...subjects].filter(([warning]) => !general.has(warning));
    const lines = own.slice(0, MOST_SHOWN).map(([warning, about]) => `${listed([...about], 3)}: ${warning}`);
    const more = own.length - lines.length;
    return [...general, ...lines, ...(more ? [`${more} more warnings are in the output`] : [])];
  };
}

/** Those of a FITS file or a JSON document. */
function warningsIn(answer: Buffer): string[] {
  if (answer.toString("latin1", 0, 1) === "{")
    return (JSON.parse(answer.toString()) as { warnings?: string[] }).warnings ?? [];
  return isFits(answer) ? headerWarnings(answer) : [];
}

/** Write the answer that `ask` gives, which must fit in memory, and print its warnings. */
export async function writeAnswer(out: string | undefined, ask: () => Promise<Readable>): Promise<void> {
  const announced = collectWarnings();
  const answer = await buffer(await ask());
  await writePacked(out, answer);
  printWarnings([...new Set([...warningsIn(answer), ...announced()])]);
}
