// What the jobs for derived quantities share: the IRFs of an answer, and their results as JSON or CSV.
import { stringify } from "csv-stringify/sync";
import { rounded } from "../../base/numbers.js";
import { answerProvenance, type Answer, type Provenance } from "../../grid/answer.js";
import type { Grid } from "../../grid/grid.js";
import { isFillValue } from "../../interpolation/blend.js";
import { CLASSES } from "../../irf/classes.js";
import type { IrfSet } from "../../irf/irf.js";
import { irfsOf } from "../../runs/estimate-run.js";
import { announceWarnings } from "../warnings.js";

/** A cut that the manifest calls a fill value becomes infinity, which is "no cut" everywhere. */
export function withoutFill(grid: Grid, irfs: IrfSet): IrfSet {
  const plain = { ...irfs };
  for (const irf of Object.values(irfs)) {
    const { component, kind } = CLASSES[irf.class];
    const stack = grid.components[component]?.stack;
    if (kind === "cut" && stack && "tables" in stack)
      plain[component] = { ...irf, data: [irf.data[0].map((cut) => (isFillValue(stack, cut) ? Infinity : cut))] };
  }
  return plain;
}

export function answerIrfs(grid: Grid, { estimates }: Answer): IrfSet {
  return withoutFill(grid, irfsOf(estimates));
}

export function provenanceWith(answer: Answer, warnings: readonly string[]): Provenance {
  return answerProvenance({ ...answer, warnings: [...answer.warnings, ...warnings] });
}

/** The tables are float32, so more digits would be noise. */
export function significant(value: number): number {
  return rounded(value, 8);
}

/** Numbers that are not finite leave their cells empty. */
export function csvBytes(rows: unknown[][]): Buffer {
  // A spreadsheet would run text that begins like a formula.
  const string = (text: string): string => (/^[=+\-@\t\r]/.test(text) ? `'${text}` : text);
  const number = (value: number): string => (Number.isFinite(value) ? String(value) : "");
  return Buffer.from(stringify(rows, { cast: { string, number, boolean: String } }));
}

/** Part of a CSV table: one row for each element of the arrays in `columns`. Single numbers are repeated. */
export interface CsvBlock {
  provenance: Provenance;
  columns: Record<string, number | readonly number[]>;
}

/** Each row begins with its point and ends with its origin. A block's warnings stand in its first row. */
export function writeCsv(blocks: readonly CsvBlock[]): Buffer {
  const origin = ["grid", "revision", "extrapolated"] as const;
  const names = [...Object.keys(blocks[0].columns), ...origin, "warnings"];
  const axes = Object.keys(blocks[0].provenance.point);
  const rows = blocks.flatMap(({ provenance, columns }) => {
    announceWarnings(provenance.warnings);
    const { point } = provenance;
    const length = Math.max(
      ...Object.values(columns).map((column) => (typeof column === "number" ? 1 : column.length)),
    );
    return Array.from({ length }, (_, row) => [
      ...axes.map((axis) => point[axis]),
      ...Object.values(columns).map((column) => (typeof column === "number" ? column : column[row])),
      ...origin.map((name) => provenance[name]),
      row ? "" : provenance.warnings.join("; "),
    ]);
  });
  const header = [...axes.map((axis) => (names.includes(axis) ? `point_${axis}` : axis)), ...names];
  return csvBytes([header, ...rows]);
}
