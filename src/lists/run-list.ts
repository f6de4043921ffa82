// An observation list's rows as runs. docs/lists.md lists the columns.
import { IrfError, unlessRefused } from "../base/errors.js";
import { rounded, wrap } from "../base/numbers.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import { axisUnit } from "../grid/manifest.js";
import { USUAL_CONDITIONS } from "../grid/stated.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { ANGLE_AXES, type Point } from "../irf/gadf/position.js";
import { SCALE_NAMES } from "../irf/scale.js";
import { separation } from "../sky/horizon.js";
import { parseQuantity } from "../irf/units.js";
import { readTable, type WholeTable } from "../tables/read.js";
import { columnKey, knownNames, type TableColumn, type TableRow } from "../tables/table.js";
import { CLOCK_KEYS } from "../time/clock.js";
import { byRole, headingsOf, readHeading, recogniser, role, type Heading } from "./headings.js";
import { FRAME_KEYS, SITE_KEYS, statedSite } from "../runs/keywords.js";
import { columnsNamed, filled, headedQuantity, keywordReader, quantityIn } from "./cells.js";
import { TARGET_ROLES, targetReader } from "./position.js";
import { TIME_ROLES } from "./row-times.js";
import { timeReader, type TimeOptions } from "./times.js";
import { faultOf, toObsId, withWarnings, type Observation } from "../runs/observation.js";
import type { Interval } from "../time/gti.js";

export const MAX_RUNS = 50_000;
const MAX_LIST_CELLS = 100 * MAX_RUNS;
export const MAX_LIST_BYTES = 32 * 1024 * 1024;

const angle = (stems: string): string => `(MEAN|AVG|AVERAGE)?(${stems})(ANGLE|ANG)?(MEAN|AVG|AVERAGE|MID)?`;
const ANGLE = ["angle", "layout", "of"] as const;
const ROLES = {
  id: role([], "OBSID", "RUNID", "RUNNUMBER", "RUN", "ID", "(OBS|OBSERVATION|RUN)(ID|NUMBER|NUM|NO|NR|#)|OBSERVATION"),
  zenith: role(ANGLE, "ZENITH", "ZEN", angle("(ZENITH|ZEN)(DISTANCE|DIST)?|ZD|ZA")),
  altitude: role(ANGLE, "ALT", angle("ALT|ALTITUDE|ELEVATION|ELEV|EL")),
  azimuth: role(ANGLE, "AZIMUTH", "AZ", angle("AZIMUTH|AZIM|AZI|AZ")),
  mode: role(["of"], "(OBS|OBSERVATION|OBSERVING)MODE"),
};
const SPELLINGS: Partial<Record<string, string>> = { muoneff: "MUONEFF(ICIENCY)?", n_tels: "NTELS?" };
/** Read also where they are no axis, since the templates may state them. */
const CONDITION_ROLES = Object.fromEntries(
  USUAL_CONDITIONS.map((name) => [name, role([], SPELLINGS[name] ?? name.toUpperCase())]),
);
/** A column "b" or "lon" alone does not make a table a list of runs. */
const GALACTIC = role(["of", "angle"], "GLON|GLAT");
/** The commonest names: a refusal suggests them, and a JSON object with one of them is a row. */
const EXPECTED = "OBS_ID ZEN_PNT ALT_PNT RA_PNT DEC_PNT TSTART TSTOP RA DEC ZENITH ZEN ALT".split(" ");
/** In degrees: how far two statements of a zenith or an azimuth may disagree. */
const AGREEMENT = 1;
const SUMMARY_LABEL = /^((grand |sub)?totals?|totale|sum|summe|gesamt|average|mean):?$/i;

export interface ListOptions extends TimeOptions {
  /** The grid's axes; columns with their names are read too. */
  axes?: readonly GridAxis[];
}

/** A spreadsheet's last row may sum up the others, and a sum of angles can look like an angle. */
export function withoutSummaryRow(table: WholeTable): WholeTable {
  const { format, columns, rows } = table;
  const last = rows.at(-1);
  // A malformed row is reported when its turn comes.
  const first = last && unlessRefused(() => columns.map((column) => last.text(column)).find(Boolean));
  return format === "csv" && SUMMARY_LABEL.test(first ?? "") ? { ...table, rows: rows.slice(0, -1) } : table;
}

/** A list in JSON, CSV, ECSV or FITS, plain or gzipped. */
export async function readObservationList(bytes: Uint8Array, axes: readonly GridAxis[] = []): Promise<WholeTable> {
  const known = {
    expect: [...EXPECTED, ...axes.map(({ name }) => name)],
    recognises: recogniser([
      ...Object.values({ ...ROLES, ...TIME_ROLES }),
      TARGET_ROLES.ra,
      TARGET_ROLES.dec,
      GALACTIC,
    ]),
  };
  const table = await readTable(bytes, {
    ...known,
    maxRows: MAX_RUNS,
    maxCells: MAX_LIST_CELLS,
    maxBytes: MAX_LIST_BYTES,
  });
  const names = table.columns.map(({ name }) => name);
  if (
    (table.rows.length || names.length) &&
    !names.some(knownNames(known)) &&
    !table.columns.some(({ owner }) => owner)
  )
    throw new IrfError(
      "invalid-file",
      `the list has no known column (it has ${listed(names, 30) || "none"}); give ZEN_PNT or ALT_PNT, or RA_PNT, DEC_PNT, TSTART and TSTOP`,
    );
  return withoutSummaryRow(table);
}

/** The first angle that the row states, which all others must agree with. */
function agreedAngle(row: TableRow, headings: Heading[], heights: Heading[] = []): number | undefined {
  const found = [
    ...filled(row, headings).map((heading) => ({ heading, value: headedQuantity(row, heading, "deg") ?? NaN })),
    ...filled(row, heights).flatMap((heading) => {
      // "Altitude" and "Elevation" are also said of the site.
      const height = /^k?m$/.test(heading.unknown) ? Infinity : (headedQuantity(row, heading, "deg") ?? NaN);
      return height > 90 && heading.stem !== "ALT" ? [] : { heading, value: rounded(90 - height), height };
    }),
  ];
  const [first] = found;
  const rival = found.find(({ value }) => Math.abs(wrap(value - first.value + 180, 360) - 180) > AGREEMENT);
  if (!rival) return first?.value;
  const [a, b] = [first, rival].map(
    (one) => `${one.heading.label} ${"height" in one ? String(one.height) : one.value}`,
  );
  const cause = "height" in first === "height" in rival ? "differ" : "do not add up to 90 deg";
  throw new IrfError("invalid-file", `${a} and ${b} ${cause}`);
}

/** Indexes write -9999 or 0 for a condition that is not known. */
function positive(value: number | undefined): number | undefined {
  return value !== undefined && value > 0 ? value : undefined;
}

/** The columns of an axis: those of its name, or else of its name and a unit, or of another usual name. */
function axisColumns(table: WholeTable, headings: Heading[], name: string, usual: Heading[] = []): TableColumn[] {
  const exact = columnsNamed(table, [name]);
  if (exact.length) return exact;
  const { stem, named } = readHeading({ name, unit: "", index: 0 });
  const withUnit = headings.filter(
    (one) => one.stem === stem && !named.size && one.named.size === 1 && one.named.has("angle"),
  );
  return [...withUnit, ...usual].map(({ column, units }) => ({ ...column, unit: column.unit || (units.at(0) ?? "") }));
}

interface ListNotes {
  /** The columns that change nothing on a grid whose templates state these conditions. */
  passedOver(stated: readonly string[]): string[];
  /** The first column of lengths that names no unit. */
  bareLength?: string;
}

/** In s: runs that start closer than this follow each other. */
const SAME_NIGHT = 3 * 3600;

/** Where lengths that were read as seconds would, as minutes, about fill the gaps between the runs' starts. */
export function minutesWarnings(spans: readonly Interval[], column?: string): Warning[] {
  const sorted = spans.toSorted(([a], [b]) => a - b);
  const shares = sorted.slice(1).flatMap(([next], k) => {
    const [start, stop] = sorted[k];
    return next > start && next - start < SAME_NIGHT ? (60 * (stop - start)) / (next - start) : [];
  });
  const fitting = shares.filter((share) => share > 0.4 && share < 1.05).length;
  const text = `${column} has no unit, so it was read as seconds, but as minutes it would fit the gaps between the starts; head it "${column} [min]" or "${column} [s]"`;
  return column && 2 * fitting >= shares.length && fitting ? [warning("input-implausible", text)] : [];
}

/** Reads the row at an index. A row that cannot be read gives a run with a `fault`; one without an ID gets its place in the list. */
export function observationReader(
  table: WholeTable,
  options: ListOptions = {},
): ((index: number) => Observation) & ListNotes {
  const headings = headingsOf(table);
  const usual: Record<string, Heading[]> = byRole(headings, CONDITION_ROLES);
  const axes = (options.axes ?? []).filter(({ name }) => name === "b_delta" || !ANGLE_AXES.includes(name));
  const conditions = [
    ...axes.map((axis) => ({ name: axis.name, unit: axisUnit(axis), isAxis: true })),
    ...Object.keys(usual)
      .filter((name) => !axes.some((axis) => axis.name === name))
      .map((name) => ({ name, unit: "", isAxis: false })),
  ].map((one) => {
    const others = Object.hasOwn(usual, one.name) ? usual[one.name] : [];
    return {
      ...one,
      // A keyword of the list holds for the rows that say nothing.
      forAll: unlessRefused(() => parseQuantity(table.meta.text(one.name.toUpperCase()), one.unit)),
      columns: one.isAxis ? axisColumns(table, headings, one.name, others) : others.map(({ column }) => column),
    };
  });
  // A grid's own axis may be called "elevation".
  const free = headings.filter(({ column }) => !axes.some(({ name }) => columnKey(name) === columnKey(column.name)));
  const own = byRole(
    free.filter(({ of }) => !of || of === "pointing"),
    ROLES,
  );
  const readTarget = targetReader(table, free);
  const times = timeReader(table, headings, options);
  const readSite = keywordReader(table, SITE_KEYS, statedSite);
  // A grid's axis of such a name has the scale in its templates already.
  const scaleColumns = SCALE_NAMES.filter((name) => !axes.some((axis) => axis.name === name)).flatMap((name) =>
    columnsNamed(table, [name]).map((column) => ({ name, column })),
  );
  const positions = Object.values(byRole(free, TARGET_ROLES)).flat();
  // A source's position serves only for its offset from a pointing.
  const sky = positions.every(({ of }) => of === "source") ? [] : positions;
  const read = new Set(
    [
      ...[...Object.values(own).flat(), ...sky, ...times.headings].flatMap(({ column }) => column.parts ?? column),
      ...conditions.flatMap(({ columns }) => columns),
      ...scaleColumns.map(({ column }) => column),
      ...columnsNamed(table, [...CLOCK_KEYS, ...FRAME_KEYS, ...SITE_KEYS]),
    ].map(({ index }) => index),
  );
  const unread = table.columns.filter(({ index }) => !read.has(index)).map(({ name }) => name);

  const statedIn = (row: TableRow): Point => {
    const values: [string, number | undefined][] = [
      ["zenith", agreedAngle(row, own.zenith, own.altitude)],
      ["azimuth", agreedAngle(row, own.azimuth)],
      ...conditions.map(({ name, unit, columns, isAxis, forAll }): [string, number | undefined] => [
        name,
        isAxis
          ? (quantityIn(row, columns, unit) ?? forAll)
          : positive(unlessRefused(() => quantityIn(row, columns, unit)) ?? forAll),
      ]),
    ];
    return Object.fromEntries(values.filter((entry): entry is [string, number] => entry[1] !== undefined));
  };

  const describe = (row: TableRow, warnings: string[]): Omit<Observation, "obsId"> => {
    const stated = statedIn(row);
    const hasZenith = "zenith" in stated;
    const pointed = readTarget(row, ["pointing", undefined], warnings);
    let target = pointed;
    if (!target && !hasZenith && (target = readTarget(row, ["target"], warnings)))
      warnings.push(warning("input-assumed", "the list has no pointing, so the target's position was taken for it"));
    if (own.mode.some(({ column }) => /^drift$/i.test(row.text(column)))) target = undefined;
    const found = times.read(row, warnings, hasZenith);
    if (found.timeFault && !target && !/ has no end| is no MJD/.test(found.timeFault))
      warnings.push(warning("input-ignored", `the times were not used: ${found.timeFault}`));
    const source = pointed && unlessRefused(() => readTarget(row, ["source", "target"], []));
    const offset = source && Number(separation([pointed.ra, pointed.dec], [source.ra, source.dec]).toFixed(3));
    const scales = scaleColumns.flatMap(({ name, column }) => {
      const value = quantityIn(row, [column], "");
      return value === undefined ? [] : [[name, value] as const];
    });
    return {
      stated,
      target,
      ...found,
      site: readSite(row, warnings),
      ...(target && offset !== undefined && { offset }),
      ...(scales.length && { scales: Object.fromEntries(scales) }),
    };
  };

  const lengths = Object.values(
    byRole(headings, {
      ontime: TIME_ROLES.ontime,
      duration: TIME_ROLES.duration,
      exposure: TIME_ROLES.exposure,
      livetime: TIME_ROLES.livetime,
    }),
  );
  const notes: ListNotes = {
    passedOver: (stated) => [
      ...unread,
      ...conditions.flatMap(({ name, isAxis, columns }) =>
        isAxis || stated.includes(name) ? [] : columns.map((column) => column.name),
      ),
    ],
    bareLength: lengths.flat().find(({ units, layout, column }) => !units.length && !layout && !column.unit)?.label,
  };
  const readRow = (index: number): Observation => {
    const row = table.rows[index];
    const run: Observation = { obsId: index + 1, row: row.rowNumber, stated: {}, ...(unread.length && { unread }) };
    try {
      const [named] = filled(row, own.id);
      // Among real IDs, a made-up one could be taken for one of them.
      run.obsId = named ? toObsId(row.text(named.column)) : own.id.length ? "" : run.obsId;
      const warnings = row.warnings();
      return withWarnings({ ...run, ...describe(row, warnings) }, warnings);
    } catch (error) {
      const { code, message } = faultOf(error);
      const hint =
        unread.length && / is missing| has no (start|date)/.test(message) ? `; passed over: ${listed(unread, 20)}` : "";
      return { ...run, fault: { code, message: message + hint } };
    }
  };
  return Object.assign(readRow, notes);
}

export function readObservations(table: WholeTable, options: ListOptions = {}): Observation[] {
  const read = observationReader(table, options);
  return table.rows.map((_, index) => read(index));
}
