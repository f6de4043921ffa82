// An observation list's rows as runs. docs/lists.md lists the columns.
import { IrfError } from "../base/errors.js";
import { rounded } from "../base/numbers.js";
import { listed } from "../base/text.js";
import { axisUnit } from "../grid/manifest.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { ANGLE_AXES, type Point } from "../irf/gadf/position.js";
import { readTable, type WholeTable } from "../tables/read.js";
import { columnKey, type TableRow } from "../tables/table.js";
import { columnsNamed, filledColumn, quantityIn } from "./list-cells.js";
import { TIME_COLUMNS, timeReader, type TimeOptions } from "./list-times.js";
import { checkTarget, faultOf, statedSite, toObsId, type Observation } from "./observation.js";

export const MAX_RUNS = 50_000;
export const MAX_LIST_BYTES = 32 * 1024 * 1024;

/** Of several that a row fills, the first is taken. */
const NAMES = {
  id: ["OBS_ID", "OBSID", "RUN_ID", "RUN_NUMBER", "RUN", "ID"],
  ra: ["RA_PNT", "RA"],
  dec: ["DEC_PNT", "DEC"],
  zenith: ["ZENITH", "ZEN_PNT", "ZEN"],
  altitude: ["ALT_PNT", "ALT"],
  azimuth: ["AZIMUTH", "AZ_PNT", "AZ"],
  mode: ["OBS_MODE"],
};
/** In degrees: how far a zenith and an altitude may disagree. */
const AGREEMENT = 1;
const SUMMARY_LABEL = /^((grand |sub)?totals?|totale|sum|summe|gesamt|average|mean):?$/i;

export interface ListOptions extends TimeOptions {
  /** The grid's axes; columns with their names are read too. */
  axes?: readonly GridAxis[];
}

function isSummaryRow({ format, columns }: WholeTable, row: TableRow): boolean {
  try {
    return format === "csv" && SUMMARY_LABEL.test(columns.map((column) => row.text(column)).find(Boolean) ?? "");
  } catch (error) {
    // A malformed row is reported when its turn comes.
    faultOf(error);
    return false;
  }
}

/** A list in JSON, CSV, ECSV or FITS, plain or gzipped. */
export async function readObservationList(bytes: Uint8Array, axes: readonly GridAxis[] = []): Promise<WholeTable> {
  const expect = [...Object.values(NAMES).flat(), ...TIME_COLUMNS, ...axes.map(({ name }) => name)];
  const table = await readTable(bytes, { expect, maxRows: MAX_RUNS, maxBytes: MAX_LIST_BYTES });
  const names = table.columns.map(({ name }) => name);
  if (table.rows.length && !names.some((name) => expect.map(columnKey).includes(columnKey(name))))
    throw new IrfError(
      "invalid-file",
      `the list has no known column (it has ${listed(names) || "none"}); give ZEN_PNT or ALT_PNT, or RA_PNT, DEC_PNT, TSTART and TSTOP`,
    );
  // A spreadsheet's last row may sum up the others, and a sum of zeniths can look like a zenith.
  const last = table.rows.at(-1);
  return last && isSummaryRow(table, last) ? { ...table, rows: table.rows.slice(0, -1) } : table;
}

/** Reads the row at an index. A row that cannot be read gives a run with a `fault`; one without an ID gets its place in the list. */
export function observationReader(table: WholeTable, options: ListOptions = {}): (index: number) => Observation {
  const [id, ra, dec, zenith, altitude, azimuth, mode] = Object.values(NAMES).map((names) =>
    columnsNamed(table, names),
  );
  const others = (options.axes ?? [])
    .filter(({ name }) => name === "b_delta" || !ANGLE_AXES.includes(name))
    .map((axis) => ({ name: axis.name, unit: axisUnit(axis), columns: columnsNamed(table, [axis.name]) }));
  const readTimes = timeReader(table, options);
  const site = statedSite((key) => table.meta.get(key));

  const statedIn = (row: TableRow): Point => {
    const [fromZenith, height] = [quantityIn(row, zenith, "deg"), quantityIn(row, altitude, "deg")];
    if (fromZenith !== undefined && height !== undefined && Math.abs(fromZenith + height - 90) > AGREEMENT)
      throw new IrfError("invalid-file", `the zenith ${fromZenith} and the altitude ${height} do not add up to 90 deg`);
    const values: [string, number | undefined][] = [
      ["zenith", fromZenith ?? (height === undefined ? undefined : rounded(90 - height))],
      ["azimuth", quantityIn(row, azimuth, "deg")],
      ...others.map(({ name, unit, columns }): [string, number | undefined] => [name, quantityIn(row, columns, unit)]),
    ];
    return Object.fromEntries(values.filter((entry): entry is [string, number] => entry[1] !== undefined));
  };

  return (index) => {
    const row = table.rows[index];
    const run: Observation = { obsId: index + 1, row: row.rowNumber, stated: {} };
    try {
      const named = filledColumn(row, id);
      // Among real IDs, a made-up one could be taken for one of them.
      run.obsId = named ? toObsId(row.text(named)) : id.length ? "" : run.obsId;
      const target = checkTarget(quantityIn(row, ra, "deg", true), quantityIn(row, dec, "deg"));
      const drifts = mode.some((column) => /^drift$/i.test(row.text(column)));
      return { ...run, stated: statedIn(row), target: drifts ? undefined : target, ...readTimes(row), site };
    } catch (error) {
      return { ...run, fault: faultOf(error) };
    }
  };
}

export function readObservations(table: WholeTable, options: ListOptions = {}): Observation[] {
  const read = observationReader(table, options);
  return table.rows.map((_, index) => read(index));
}
