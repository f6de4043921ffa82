// A table of the user's own: a spectrum, or the absorption that a model suffers.
import { IrfError, within } from "../base/errors.js";
import { rounded } from "../base/numbers.js";
import { listed } from "../base/text.js";
import { unitFactor } from "../irf/units.js";
import { columnsNamed, quantityColumns, quantityIn } from "./cells.js";
import { readTable } from "../tables/read.js";
import type { TableColumn, TableRow } from "../tables/table.js";
import type { SourceFields } from "./source.js";

export const MAX_SPECTRUM_ROWS = 1000;

const ENERGY = ["energy", "e_ref", "e", "energy_true"];
/** Of τ. Beyond it the attenuation would be rounded to 0, which a straight line joins to the row before. */
const DEEPEST = 700;
/** The kinds of value. E² dN/dE is quoted both in erg and in TeV, so its column must say which. */
const VALUES = [
  { names: ["dnde", "dn/de"], unit: "cm-2 s-1 TeV-1", field: "spectrum_dnde" },
  {
    names: ["e2dnde"],
    unit: "TeV cm-2 s-1",
    field: "spectrum_dnde",
    of: (value: number, energy: number) => value / energy ** 2,
  },
  { names: ["attenuation"], unit: "", field: "spectrum_attenuation" },
  {
    names: ["tau"],
    unit: "",
    field: "spectrum_attenuation",
    of: (depth: number) => Math.exp(-Math.min(depth, DEEPEST)),
  },
];

function cell(row: TableRow, column: TableColumn, unit: string): number {
  const value = quantityIn(row, [column], unit);
  if (value === undefined) throw new IrfError("invalid-file", `column ${column.name} is empty`);
  return value;
}

/**
 * A table in CSV, ECSV, JSON or FITS, with `energy` and one of `dnde`, `e2dnde`, `attenuation` and `tau`.
 * @example
 * const { spectrum } = sourceOf({ flux_crab: 0.3, ...(await readSpectrumTable(await readFile("ebl.csv"))) });
 */
export async function readSpectrumTable(bytes: Uint8Array): Promise<SourceFields> {
  const expect = [...ENERGY, ...VALUES.flatMap(({ names }) => names)];
  const table = await readTable(bytes, { expect, maxRows: MAX_SPECTRUM_ROWS, maxCells: 100 * MAX_SPECTRUM_ROWS });
  const [energies] = quantityColumns(table, ENERGY, "TeV");
  const kinds = VALUES.flatMap((kind) => columnsNamed(table, kind.names).map((column) => ({ ...kind, column })));
  if (!energies || new Set(kinds.map(({ field }) => field)).size !== 1) {
    const has = listed(
      table.columns.map(({ name }) => name),
      20,
    );
    throw new IrfError(
      "invalid-file",
      `the table needs energy, and either dnde or e2dnde, or attenuation or tau; it has ${has}`,
    );
  }
  const [{ column, unit, field, of, names }] = kinds;
  if (names[0] === "e2dnde" && !column.unit)
    throw new IrfError("invalid-file", `${column.name} needs its unit, as in "e2dnde [erg cm-2 s-1]"`);
  if (names[0] === "dnde" && !column.unit && unitFactor(energies.unit || "TeV", "TeV") !== 1)
    throw new IrfError(
      "invalid-file",
      `beside energies in ${energies.unit}, ${column.name} needs its unit, as in "dnde [cm-2 s-1 GeV-1]"`,
    );
  // gammapy marks the flux points that are only upper limits.
  const limits = columnsNamed(table, ["is_ul"]);
  const points = table.rows.map((row) =>
    within(`row ${row.rowNumber}`, () => {
      const energy = cell(row, energies, "TeV");
      if (!(energy > 0)) throw new IrfError("invalid-file", `the energy must be above 0, not ${energy}`);
      const isLimit = limits.some((flag) => /^(true|t|1)$/i.test(row.text(flag)));
      const value = isLimit ? NaN : cell(row, column, unit);
      return { row: row.rowNumber, energy, value: of ? rounded(of(value, energy)) : value, isLimit };
    }),
  );
  points.sort((a, b) => a.energy - b.energy);
  // Limits at its ends only shorten the table, and an answer says where that ends.
  const rows = points.slice(
    points.findIndex(({ isLimit }) => !isLimit),
    points.findLastIndex(({ isLimit }) => !isLimit) + 1,
  );
  const inner = rows.length ? rows.find(({ isLimit }) => isLimit) : points.at(0);
  if (inner)
    throw new IrfError(
      "invalid-file",
      `row ${inner.row}: an upper limit is no flux, and may only stand at the table's ends`,
    );
  return { spectrum_energy: rows.map(({ energy }) => energy), [field]: rows.map(({ value }) => value) };
}
