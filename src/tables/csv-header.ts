// Finds a CSV file's header and delimiter below whatever a person put above it.
import { parseDecimal } from "../base/numbers.js";
import { Header, type Card } from "../fits/header.js";
import { isUnitOf } from "../irf/units.js";
import { namesZone } from "../time/zones.js";
import { isComment, splitCells, type TextHead } from "./records.js";
import { invalid, parseHeading, type TableColumn } from "./table.js";

const DELIMITERS = [",", ";", "\t", "|", " "];
const MAX_TITLE_LINES = 200;

interface Candidate {
  at: number;
  delimiter: string;
  headings: string[];
  /** How many known names there are, if the next row has as many cells as this one, and they are several. */
  evidence: number;
  /** Compared from the left; the highest wins, and of equals the first. */
  merits: number[];
}

/** The next line with content; past the end if there is none. */
function nextRow(lines: readonly string[], after: number): number {
  let at = after + 1;
  while (at < lines.length && (isComment(lines[at]) || !/[\p{L}\d°]/u.test(lines[at]))) at++;
  return at;
}

function candidate(
  lines: readonly string[],
  at: number,
  delimiter: string,
  isKnown: (name: string) => boolean,
): Candidate {
  const commented = isComment(lines[at]);
  // numpy.savetxt writes its header as a comment.
  const text = commented ? lines[at].replace(/^\s*#+ */, "") : lines[at];
  const cells = splitCells(text, delimiter) ?? [];
  const headings = delimiter === " " ? joinUnits(cells) : cells;
  const known = headings.filter((heading) => isKnown(parseHeading(heading).name)).length;
  const numeric = headings.some((heading) => /^[+-]?[\d.,]+$/.test(heading));
  const below = splitCells(lines[nextRow(lines, at)] ?? text, delimiter) ?? [];
  const fits = below.length === headings.length;
  const plausible = known > 0 && !numeric && (delimiter !== " " || fits);
  const merits = [plausible, plausible && !commented, known, !commented && !numeric, delimiter !== " " || known > 0];
  const filled = headings.filter(Boolean).length;
  const evidence = plausible && fits && headings.length > 1 ? known : 0;
  return { at, delimiter, headings, evidence, merits: [...merits, fits, filled, commented ? at : 0].map(Number) };
}

/** Where blanks delimit, "zenith [deg]" is still one heading. */
function joinUnits(cells: readonly string[]): string[] {
  const isUnit = (cell = ""): boolean => /^(\[.*\]|\(.*\))$/.test(cell);
  return cells.flatMap((cell, at) => (isUnit(cell) ? [] : isUnit(cells[at + 1]) ? cell + cells[at + 1] : cell));
}

function outranks(a: Candidate, b: Candidate): boolean {
  const differs = a.merits.findIndex((merit, at) => merit !== b.merits[at]);
  return differs >= 0 && a.merits[differs] > b.merits[differs];
}

function isRule(line = ""): boolean {
  return /^[-\s|;,+]*--[-\s|;,+]*$/.test(line);
}

/** The units of a second header row such as "deg,deg,s" or "[deg],[deg],[s]"; undefined for a row of data, unless it `isHead`. */
function unitRow(cells: readonly string[], isHead: boolean): string[] | undefined {
  const units = cells.map((cell) => cell.replace(/^\[(.*)\]$|^\((.*)\)$|^-+$/, "$1$2").trim());
  const isUnit = (unit: string): boolean =>
    /^[hd]:m(:s)?$/.test(unit) || ["deg", "s", "TeV", "m"].some((kind) => isUnitOf(unit, kind));
  // VizieR writes a power of ten as 10-12.
  const isNumber = (unit: string): boolean => /^(?!1 ?\/ ?[a-z(]|10[+-]\d+[a-z])[+\-−.,]*\d/i.test(unit);
  return (isHead || units.some(isUnit)) && !units.some(isNumber) ? units : undefined;
}

/** "# MJDREFI = 51910" and "TIMESYS: TT", and the same in two cells; also "All times in CET". */
function keywordsOf(lines: readonly string[]): Card[] {
  return lines.flatMap((line): Card[] => {
    const zone = /\btime(?:s|[ _-]?zone)(?: are| is| given| in|[\s:=,;("])+([\w/+:-]+(?: ?[+-][\d:]+)?)/i.exec(
      line.slice(0, 200),
    )?.[1];
    if (zone && namesZone(zone)) return [["TIMEZONE", zone]];
    const parts = /^[#\s"]*([a-z][\w-]*)"?\s*[=:,;\t][\s,;]*["']?([^"';\t]*)/i.exec(line.slice(0, 200));
    const value = parts?.[2].replace(/ \/.*|[\s,]+$/, "").trim();
    return parts && value ? [[parts[1].toUpperCase(), parseDecimal(value.replace(",", ".")) ?? value]] : [];
  });
}

export function csvHead(lines: readonly string[], isKnown: (name: string) => boolean): TextHead {
  const stated = /^"?sep=(.)"?\W*$/i.exec(lines[0].slice(0, 100))?.[1];
  let best: Candidate | undefined;
  for (let at = stated ? 1 : 0, tried = 0; at < lines.length && tried < MAX_TITLE_LINES; at++) {
    // Of a block of comments, only the last line can be the header.
    if (!/\p{L}/u.test(lines[at]) || (isComment(lines[at]) && isComment(lines[at + 1] ?? ""))) continue;
    tried++;
    const candidates = (stated ? [stated] : DELIMITERS).map((delimiter) => candidate(lines, at, delimiter, isKnown));
    for (const next of candidates) {
      // "Start time,End time" split at its blanks has known names too, and so has a row with a date and a time.
      const isWords = (other: Candidate): boolean => other !== next && 2 * other.evidence >= Math.max(next.evidence, 1);
      if (next.delimiter === " " && candidates.some(isWords)) continue;
      if (!best || outranks(next, best)) best = next;
    }
  }
  if (!best) throw invalid("there is no header row with the names of the columns");
  const { at, delimiter, headings } = best;
  const below = nextRow(lines, at);
  const units = unitRow(splitCells(lines[below] ?? "", delimiter) ?? [], below === at + 1 && isRule(lines[below + 1]));
  const columns = headings.map((heading, index): TableColumn => {
    const { name, unit } = parseHeading(heading);
    return { name, unit: unit || (units?.[index] ?? ""), index };
  });
  return {
    format: "csv",
    columns: columns.filter(({ name }) => name),
    meta: new Header(keywordsOf(lines.slice(0, at))),
    layout: { delimiter, headings },
    headerLines: (units ? below : at) + 1,
  };
}
