// The columns of a target list that describe the source. docs/planning.md lists them.
import { IrfError } from "../base/errors.js";
import { byRole, role, type Heading } from "./headings.js";
import { columnsNamed, ENERGY_UNITS, filled, filledColumn, quantityIn, withUnitInName } from "./cells.js";
import { timeReader, type TimeOptions } from "./times.js";
import { TIME_ROLES } from "./row-times.js";
import type { WholeTable } from "../tables/read.js";
import { columnKey, type TableColumn, type TableRow } from "../tables/table.js";
import { CLOCK_KEYS } from "../time/clock.js";
import type { Instant } from "../time/scales.js";
import type { SourceFields } from "./source.js";

/** For each number: its unit, and the other names of its column. */
const QUANTITIES = {
  flux_amplitude: ["cm-2 s-1 TeV-1", "amplitude"],
  spectral_index: ["", "index", "photon_index"],
  spectral_curvature: ["", "curvature"],
  reference_energy: ["TeV", "pivot_energy"],
  cutoff_energy: ["TeV", "cutoff"],
  decay_index: [""],
  decay_delay: ["s"],
  decay_reference: ["s"],
} as const;
/** For a quantity's unit, those that may end its column's name. */
const NAMED_UNITS: Record<string, string[]> = { TeV: ENERGY_UNITS, s: ["s", "min", "h", "d"] };
const CRAB_UNIT = /^(m|milli|% ?)?(?:crabs?(?: units?)?|c\.? ?u\.?)$/i;
const NUMBER_AND_REST = /^([+-]?[\d.]+(?:e[+-]?\d+)?) ?(.+)$/i;
const ONSET = role(["clock", "layout"], "DECAYONSET(TIME)?");

interface Reader<Value> {
  /** Those that it reads. */
  columns: TableColumn[];
  read(row: TableRow, warnings: string[]): Value;
}

function crabIn(row: TableRow, columns: TableColumn[]): number | undefined {
  const column = filledColumn(row, columns);
  if (!column) return undefined;
  const [, number, rest = ""] = NUMBER_AND_REST.exec(row.text(column)) ?? [];
  const inCell = CRAB_UNIT.exec(rest);
  const unit = inCell ?? CRAB_UNIT.exec(column.unit);
  const value = inCell ? Number(number) : (quantityIn(row, [unit ? { ...column, unit: "" } : column], "") ?? NaN);
  return unit?.[1] ? value * (unit[1].startsWith("%") ? 0.01 : 0.001) : value;
}

/** The onset is read as the one moment of an observation list is, by the list's clock and zone. */
function onsetReader(table: WholeTable, headings: Heading[], options: TimeOptions): Reader<Instant | undefined> {
  const { zone, anyZone, offset } = TIME_ROLES;
  const { onsets, ...zones } = byRole(headings, { onsets: ONSET, zone, anyZone, offset });
  if (!onsets.length) return { columns: [], read: () => undefined };
  const moments = onsets.map((heading) => ({ ...heading, stem: "TIME" }));
  const times = timeReader(table, [...moments, ...Object.values(zones).flat()], options);
  return {
    columns: [...times.headings.map(({ column }) => column), ...columnsNamed(table, CLOCK_KEYS)],
    read(row, warnings) {
      if (!filled(row, onsets).length) return undefined;
      const { gtis, timeFault } = times.read(row, warnings, false);
      if (!gtis) throw new IrfError("invalid-file", timeFault ?? `${onsets[0].label} holds no time`);
      return gtis[0][0];
    },
  };
}

export function sourceReader(table: WholeTable, headings: Heading[], options: TimeOptions): Reader<SourceFields> {
  // pandas calls its row numbers "index".
  const isRowNumber = ({ name, index }: TableColumn): boolean => index === 0 && columnKey(name) === "INDEX";
  const numbers = Object.entries(QUANTITIES).map(([name, [unit, ...others]]) => {
    const names = [name, ...others];
    const plain = columnsNamed(table, names).filter((column) => !isRowNumber(column));
    return { name, unit, columns: [...plain, ...withUnitInName(table, names, NAMED_UNITS[unit] ?? [])] };
  });
  const crab = [
    ...columnsNamed(table, ["flux_crab", "crab", "crab_units"]),
    ...withUnitInName(table, ["flux"], ["mCrab", "CU"]),
    ...table.columns.filter(({ name, unit }) => columnKey(name) === "FLUX" && CRAB_UNIT.test(unit)),
  ];
  const onset = onsetReader(table, headings, options);
  return {
    columns: [...numbers.flatMap(({ columns }) => columns), ...crab, ...onset.columns],
    read(row, warnings) {
      const values = numbers.map(({ name, unit, columns }) => [name, quantityIn(row, columns, unit)]);
      values.push(["flux_crab", crabIn(row, crab)], ["decay_onset", onset.read(row, warnings)]);
      return Object.fromEntries(values.filter(([, value]) => value !== undefined)) as SourceFields;
    },
  };
}
