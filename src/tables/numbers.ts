// Numbers as people and spreadsheets write them: 1.5, 1,5, 1,234.5, 1.234,5, 1 234,5.
import { parseDecimal } from "../base/numbers.js";
import { invalid, type Chunk } from "./table.js";

type Mark = "." | ",";

const MISSING = /^([+-]?nan|#?n\/a|na|null|none|--?|[–—])$/i;
const INFINITE = /^[+-]?inf(inity)?$/i;
/** One mark before three digits: a fraction to some, a thousand times more to others. */
const TWO_FACED = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,\s'’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?$/;

function tidy(text: string): string {
  // A leading apostrophe is a spreadsheet's mark for text; D is Fortran's exponent.
  return text
    .replace(/^'/, "")
    .replace(/[−–]/g, "-")
    .replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"))
    .replace(/(?<=[\d.])d(?=[+-]\d+$)/i, "e");
}

/** The value of a spelling that has only one, and the decimal mark that it gives away. */
function readPlainly(text: string): { value: number; mark?: Mark; grouped: boolean } | undefined {
  if (TWO_FACED.test(text)) return undefined;
  const parts = GROUPED.exec(text);
  const value = parseDecimal((parts ? text.replaceAll(parts[1], "") : text).replace(",", "."));
  if (value === undefined) return undefined;
  const grouping = parts?.[1];
  if (grouping === "." || grouping === ",") return { value, mark: grouping === "." ? "," : ".", grouped: true };
  return { value, mark: text.includes(",") ? "," : text.includes(".") ? "." : undefined, grouped: false };
}

/** What the sample's plain cells say of each mark. */
function marksIn(cells: readonly (string | undefined)[]): { decimal: Set<string>; grouping: Set<string> } {
  const [decimal, grouping] = [new Set<string>(), new Set<string>()];
  for (const cell of cells) {
    const read = cell ? readPlainly(tidy(cell)) : undefined;
    if (read?.mark) decimal.add(read.mark);
    if (read?.grouped) grouping.add(read.mark === "." ? "," : ".");
  }
  return { decimal, grouping };
}

/**
 * A parser for the cells of a file that begins with `sample`. "1.234" and "1,234" are read as the other cells of
 * the column, or else of the file, show; failing that by the delimiter's custom; failing that they are refused.
 */
export function numberParser(sample: readonly (readonly string[])[] = [], delimiter = ""): Chunk["parseNumber"] {
  const file = marksIn(sample.flat());
  const hasUnclearCommas = sample.some((cells) => cells.some((cell) => TWO_FACED.exec(tidy(cell))?.[1] === ","));
  const columns = new Map<number, ReturnType<typeof marksIn>>();
  const roleOf = (mark: string, index: number): "decimal" | "grouping" | undefined => {
    const column = columns.get(index) ?? marksIn(sample.map((cells) => cells[index]));
    columns.set(index, column);
    for (const { decimal, grouping } of [column, file]) {
      if (decimal.has(mark) !== grouping.has(mark)) return decimal.has(mark) ? "decimal" : "grouping";
    }
    if (file.decimal.size) return undefined;
    return (mark === "." ? !hasUnclearCommas : delimiter === ";") ? "decimal" : undefined;
  };
  const pointIsDecimal = !file.decimal.has(",") && (file.decimal.has(".") || !hasUnclearCommas);

  return (cell, { name, index }) => {
    if (pointIsDecimal) {
      // The common case, kept quick. Number() also takes 0x10, 0b10 and 0o10.
      const value = Number(cell);
      if (value - value === 0 && (cell.length === 1 || cell.charCodeAt(1) < 0x3a)) return value;
    }
    const text = tidy(cell);
    const plain = readPlainly(text);
    if (plain) return plain.value;
    if (MISSING.test(cell)) return NaN;
    if (INFINITE.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
    const mark = TWO_FACED.exec(text)?.[1];
    if (!mark) throw invalid(`column ${name}: ${JSON.stringify(cell.slice(0, 40))} is not a number`);
    const [fraction, whole] = [Number(text.replace(mark, ".")), Number(text.replace(mark, ""))];
    const role = roleOf(mark, index);
    if (role) return role === "decimal" ? fraction : whole;
    throw invalid(
      `column ${name}: "${cell}" may mean ${fraction} or ${whole}; use one decimal mark and no thousands separators`,
    );
  };
}
