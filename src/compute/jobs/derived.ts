// What the jobs for derived quantities share: the IRFs of an answer, and their results as JSON or CSV.
import { stringify } from "csv-stringify/sync";
import { rounded } from "../../base/numbers.js";
import type { Warning } from "../../base/warnings.js";
import { answerProvenance, type Answer, type Provenance } from "../../grid/answer.js";
import type { Origin } from "../../grid/estimate.js";
import { withoutFill, type Grid } from "../../grid/grid.js";
import type { IrfSet } from "../../irf/irf.js";
import { irfsOf } from "../../runs/estimate-run.js";
import { announceWarnings } from "../warnings.js";

export function answerIrfs(grid: Grid, { estimates }: Answer): IrfSet {
  return withoutFill(grid, irfsOf(estimates));
}

export function provenanceWith(answer: Answer<Origin>, warnings: readonly Warning[]): Provenance {
  return answerProvenance({ ...answer, warnings: [...answer.warnings, ...warnings] });
}

/** The tables are float32, so more digits would be noise. */
export function significant(value: number): number {
  return rounded(value, 8);
}

/** An error is known to no more digits. */
export function roughly(error: number): number {
  return rounded(error, 3);
}

/** Numbers that are not finite leave their cells empty. */
export function csvText(rows: unknown[][]): string {
  // A spreadsheet would run text that begins like a formula.
  const string = (text: string): string => (/^[=+\-@\t\r]/.test(text) ? `'${text}` : text);
  const number = (value: number): string => (Number.isFinite(value) ? String(value) : "");
  return stringify(rows, { cast: { string, number, boolean: String } });
}

export function csvBytes(rows: unknown[][]): Buffer {
  return Buffer.from(csvText(rows));
}

/** An axis that has the name of another column is headed `point_<name>`. */
export function axisHeadings(axes: readonly string[], others: readonly string[]): string[] {
  return axes.map((axis) => (others.includes(axis) ? `point_${axis}` : axis));
}

type Cell = number | string | null;

function isList(column: Cell | readonly Cell[]): column is readonly Cell[] {
  return Array.isArray(column);
}

/** Part of a CSV table: one row for each element of the arrays in `columns`. Single values are repeated. */
export interface CsvBlock {
  provenance: Provenance;
  columns: Record<string, Cell | readonly Cell[]>;
}

/** Each row begins with its point and ends with its origin. A block's warnings stand in its first row. */
export function writeCsv(blocks: readonly CsvBlock[]): Buffer {
  const origin = ["grid", "revision", "extrapolated"] as const;
  const names = [...Object.keys(blocks[0].columns), ...origin, "warnings", "software_version"];
  const axes = Object.keys(blocks[0].provenance.point);
  const rows = blocks.flatMap(({ provenance, columns }) => {
    announceWarnings(provenance.warnings);
    const { point } = provenance;
    const length = Math.max(...Object.values(columns).map((column) => (isList(column) ? column.length : 1)));
    return Array.from({ length }, (_, row) => [
      ...axes.map((axis) => point[axis]),
      ...Object.values(columns).map((column) => (isList(column) ? column[row] : column)),
      ...origin.map((name) => provenance[name]),
      row ? "" : provenance.warnings.join("; "),
      provenance.software_version,
    ]);
  });
  const header = [...axisHeadings(axes, names), ...names];
  return csvBytes([header, ...rows]);
}
