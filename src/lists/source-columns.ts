// The columns of a target list that describe the source, and how it is to be observed. docs/sources.md lists them.
import { IrfError, unlessRefused } from "../base/errors.js";
import { warning } from "../base/warnings.js";
import type { WholeTable } from "../tables/read.js";
import { CLOCK_KEYS, parseTime } from "../time/clock.js";
import type { Instant } from "../time/scales.js";
import { columnsNamed, filled, filledColumn, quantityColumns, quantityIn } from "./cells.js";
import { byRole, role, type Heading, type Role } from "./headings.js";
import { TIME_ROLES } from "./row-times.js";
import type { SourceFields } from "./source.js";
import { spectrumReader, type Reader } from "./spectrum-columns.js";
import { timeReader, type TimeOptions } from "./times.js";

type Range = readonly [unit: string, least: number, most: number];

const SOURCE_RANGES = {
  source_sigma: ["deg", 0, 180],
  source_radius: ["deg", 0, 180],
  decay_index: ["", -Infinity, Infinity],
  decay_delay: ["s", -Infinity, Infinity],
  decay_reference: ["s", -Infinity, Infinity],
} as const;

/** As for a plan's parameters of these names. */
const SETTING_RANGES = {
  zenith_max: ["deg", 0.001, 89],
  sun_altitude_max: ["deg", -90, 90],
  moon_altitude_max: ["deg", -90, 90],
  moon_illumination_max: ["", 0, 1],
  moon_separation_min: ["deg", 0, 180],
  duration_min: ["s", 0, 1e9],
  offset: ["deg", 0, 180],
  on_radius: ["deg", 1e-6, 180],
  energy_min: ["TeV", 1e-9, 1e9],
  energy_max: ["TeV", 1e-9, 1e9],
} as const;

/** A row's own limits, span and cuts. */
export type TargetSettings = Partial<Record<keyof typeof SETTING_RANGES | "start" | "stop", number>>;

const MOMENT = ["clock", "layout"] as const;

function numbersReader<Name extends string>(
  table: WholeTable,
  ranges: Record<Name, Range>,
): Reader<Partial<Record<Name, number>>> {
  const numbers = Object.entries<Range>(ranges).map(([name, range]) => ({
    name,
    range,
    columns: quantityColumns(table, [name], range[0]),
  }));
  return {
    columns: numbers.flatMap(({ columns }) => columns),
    read(row) {
      const values = numbers.flatMap(({ name, columns, range: [unit, least, most] }) => {
        const value = quantityIn(row, columns, unit);
        if (value === undefined) return [];
        if (value >= least && value <= most) return [[name, value]];
        throw new IrfError(
          "invalid-file",
          `column ${name}: ${value} is not from ${least} to ${most} ${unit}`.trimEnd(),
        );
      });
      return Object.fromEntries(values) as Partial<Record<Name, number>>;
    },
  };
}

/** Its column is read as the one moment of an observation list is, by the list's clock and zone. */
function momentReader<Name extends string>(
  table: WholeTable,
  headings: Heading[],
  options: TimeOptions,
  name: Name,
  own: Role,
): Reader<Partial<Record<Name, Instant>>> {
  const { zone, anyZone, offset } = TIME_ROLES;
  const { moments, ...zones } = byRole(headings, { moments: own, zone, anyZone, offset });
  if (!moments.length) return { columns: [], read: () => ({}) };
  const times = timeReader(
    table,
    [...moments.map((heading) => ({ ...heading, stem: "TIME" })), ...Object.values(zones).flat()],
    options,
  );
  return {
    columns: [...times.headings.map(({ column }) => column), ...columnsNamed(table, CLOCK_KEYS)],
    read(row, warnings) {
      const [heading] = filled(row, moments);
      if (!heading) return {};
      // As in a plan's query, a span's date alone is its 00:00 UTC.
      const day = name !== "decay_onset" && /^\d{4}-\d\d-\d\d$/.exec(row.text(heading.column))?.[0];
      const { gtis, timeFault } = day
        ? { gtis: [[parseTime(`${day}T00:00Z`)]], timeFault: "" }
        : times.read(row, warnings, false);
      if (!gtis) throw new IrfError("invalid-file", timeFault ?? `${heading.label} holds no time`);
      return { [name]: gtis[0][0] } as Record<Name, Instant>;
    },
  };
}

/** Catalogues write "0.1?" and ">0.6" there, which costs only the absorption. */
function redshiftReader(table: WholeTable): Reader<SourceFields> {
  const columns = columnsNamed(table, ["redshift", "z"]);
  return {
    columns,
    read(row, warnings) {
      const column = filledColumn(row, columns);
      const redshift = column && unlessRefused(() => quantityIn(row, [column], ""));
      if (column && redshift === undefined)
        warnings.push(warning("input-ignored", `its redshift is no number: ${row.text(column).slice(0, 40)}`));
      return redshift === undefined ? {} : { redshift };
    },
  };
}

function joined<Value extends object>(readers: Reader<Value>[]): Reader<Value> {
  return {
    columns: readers.flatMap(({ columns }) => columns),
    read: (row, warnings) => Object.assign({}, ...readers.map((reader) => reader.read(row, warnings))) as Value,
  };
}

export function sourceReader(table: WholeTable, headings: Heading[], options: TimeOptions): Reader<SourceFields> {
  const onset = momentReader(table, headings, options, "decay_onset", role(MOMENT, "DECAYONSET(TIME)?"));
  const all = joined<SourceFields>([
    spectrumReader(table),
    numbersReader(table, SOURCE_RANGES),
    redshiftReader(table),
    onset,
  ]);
  // Fermi-LAT keeps the shapes in another table.
  const extended = columnsNamed(table, ["Extended_Source_Name"]);
  return {
    columns: [...all.columns, ...extended],
    read(row, warnings) {
      const fields = all.read(row, warnings);
      if (filledColumn(row, extended) && (fields.source_sigma ?? fields.source_radius) === undefined)
        warnings.push(
          warning(
            "input-assumed",
            "the catalogue calls it extended, but it is taken as a point; give source_sigma or source_radius",
          ),
        );
      return fields;
    },
  };
}

export function settingsReader(table: WholeTable, headings: Heading[], options: TimeOptions): Reader<TargetSettings> {
  const ends = (["start", "stop"] as const).map((end) =>
    momentReader(table, headings, options, end, role(MOMENT, `T?${end.toUpperCase()}`)),
  );
  return joined<TargetSettings>([numbersReader(table, SETTING_RANGES), ...ends]);
}
