// The files of a GADF data store of estimated IRFs: one for each run, and the two indexes.
import { gzipSync } from "node:zlib";
import { rounded } from "../base/numbers.js";
import type { Card } from "../fits/header.js";
import { writeFits, type ColumnToWrite, type TableToWrite } from "../fits/write.js";
import { answerTables } from "../grid/answer.js";
import type { Grid } from "../grid/grid.js";
import { axisUnit } from "../grid/manifest.js";
import { CLASSES, type IrfClass } from "../irf/classes.js";
import type { Point } from "../irf/gadf/position.js";
import { GADF_CARDS } from "../irf/gadf/write.js";
import { answerSelection } from "./answer.js";
import type { Observation } from "./observation.js";
import type { Selection } from "./plan.js";
import { WRITTEN_CLOCK, writtenTime } from "../time/clock.js";
import { goodTime, spanOf, type Interval } from "../time/gti.js";

/** What the indexes say of one run; small, as all are held until the end. */
export interface IndexedRun {
  obsId: number;
  /** By OBS_INDEX column; what is not known is left out. */
  values: Record<string, number | undefined>;
  classes: IrfClass[];
  /** Set if the run has its group's file, which holds no GTIs, in place of its own. */
  groupId?: number;
}

const OBS_UNITS: Record<string, string> = {
  RA_PNT: "deg",
  DEC_PNT: "deg",
  ZEN_PNT: "deg",
  ALT_PNT: "deg",
  AZ_PNT: "deg",
  TSTART: "s",
  TSTOP: "s",
  ONTIME: "s",
  LIVETIME: "s",
  DEADC: "",
  SAFE_ENERGY_LO: "TeV",
};

export function runFileName(obsId: number): string {
  return `irfs_${obsId}.fits`;
}

export function groupFileName(groupId: number): string {
  return `group_${groupId}.fits`;
}

export const RUN_FOLDER = "data";

function gtiTable(gtis: Interval[]): TableToWrite {
  const column = (name: string, end: number): ColumnToWrite => ({
    name,
    type: "D",
    unit: "s",
    values: gtis.map((gti) => writtenTime(gti[end])),
  });
  const cards: Card[] = [...GADF_CARDS, ["HDUCLAS1", "GTI"], ...Object.entries(WRITTEN_CLOCK)];
  return { name: "GTI", rows: gtis.length, columns: [column("START", 0), column("STOP", 1)], cards };
}

/** A run's IRF tables, marked with its OBS_ID. */
export function runTables(grid: Grid, selection: Selection, { obsId }: Pick<Observation, "obsId">): TableToWrite[] {
  const cards: Card[] = obsId === "" ? [] : [["OBS_ID", obsId]];
  return answerTables(answerSelection(grid, selection)).map((table) => ({
    ...table,
    cards: [...cards, ...(table.cards ?? [])],
  }));
}

/** A run's IRFs, and its GTIs where they are known. */
export function runFile(grid: Grid, selection: Selection, run: Pick<Observation, "obsId" | "gtis">): Buffer {
  return writeFits([...runTables(grid, selection, run), ...(run.gtis ? [gtiTable(run.gtis)] : [])]);
}

/** The grid's axes that have no GADF column of their own. */
function otherAxes(grid: Grid): { name: string; column: string; unit: string }[] {
  return grid.space.axes
    .map((axis) => ({ name: axis.name, column: axis.name.toUpperCase().replace(/\W/g, "_"), unit: axisUnit(axis) }))
    .filter(
      ({ name, column }) => name !== "zenith" && name !== "azimuth" && !(column in OBS_UNITS) && column !== "OBS_ID",
    );
}

/** A run's GADF columns. `direction` has its zenith and azimuth, as far as they are known. */
export function indexValues({ target, gtis, livetime }: Observation, direction: Point): IndexedRun["values"] {
  const { zenith, azimuth }: Partial<Point> = direction;
  const [start, stop] = gtis ? spanOf(gtis).map(writtenTime) : [];
  const ontime = gtis && goodTime(gtis);
  return {
    RA_PNT: target?.ra,
    DEC_PNT: target?.dec,
    ZEN_PNT: zenith,
    ALT_PNT: zenith === undefined ? undefined : rounded(90 - zenith),
    AZ_PNT: azimuth,
    TSTART: start,
    TSTOP: stop,
    ONTIME: ontime,
    LIVETIME: livetime,
    DEADC: ontime && livetime !== undefined ? livetime / ontime : undefined,
  };
}

export function indexRun(
  grid: Grid,
  observation: Observation & { obsId: number },
  { point, run }: Selection,
  threshold: number | null,
): IndexedRun {
  const averaged = run !== undefined && run.samples.length > 1;
  return {
    obsId: observation.obsId,
    values: {
      ...indexValues(observation, { ...observation.stated, ...point, ...run?.direction }),
      SAFE_ENERGY_LO: threshold ?? undefined,
      ...Object.fromEntries(otherAxes(grid).map(({ name, column }) => [column, point[name]])),
    },
    classes: Object.entries(grid.components).map(([component, { frame }]) =>
      averaged && component === "psf" ? "PSF_TABLE" : frame.class,
    ),
  };
}

function indexFile(kind: "OBS" | "HDU", columns: ColumnToWrite[], cards: Card[] = []): Buffer {
  const all: Card[] = [...GADF_CARDS, ["HDUCLAS1", "INDEX"], ["HDUCLAS2", kind], ...cards];
  return gzipSync(writeFits([{ name: `${kind}_INDEX`, rows: columns[0].values.length, columns, cards: all }]));
}

/** Gzipped. A column that no run has a value for is left out; a single missing value is NaN. */
export function obsIndexFile(grid: Grid | undefined, runs: readonly IndexedRun[]): Buffer {
  const axes = grid ? otherAxes(grid) : [];
  const units = { ...OBS_UNITS, ...Object.fromEntries(axes.map(({ column, unit }) => [column, unit])) };
  const columns = Object.entries(units)
    .filter(([name]) => runs.some(({ values }) => values[name] !== undefined))
    .map(([name, unit]): ColumnToWrite => ({
      name,
      unit,
      type: "D",
      values: runs.map(({ values }) => values[name] ?? NaN),
    }));
  const groupIds = runs.flatMap(({ groupId }) => groupId ?? []);
  if (groupIds.length) columns.unshift({ name: "GROUP_ID", type: "J", values: groupIds });
  const origin: Card[] = grid
    ? [
        ["GRIDID", grid.id],
        ["GRIDREV", grid.revision],
      ]
    : [];
  const site = grid?.manifest.site;
  const place: Card[] = site
    ? [
        ["GEOLAT", site.latitude],
        ["GEOLON", site.longitude],
        ["ALTITUDE", site.height ?? 0],
      ]
    : [];
  return indexFile(
    "OBS",
    [{ name: "OBS_ID", type: "K", values: runs.map(({ obsId }) => obsId) }, ...columns],
    [...Object.entries(WRITTEN_CLOCK), ...place, ...origin],
  );
}

/** Gzipped. */
export function hduIndexFile(runs: readonly IndexedRun[]): Buffer {
  const rows = runs.flatMap(({ obsId, classes, values, groupId }) => [
    ...classes.map((name) => ({
      obsId,
      groupId,
      type: CLASSES[name].component,
      class: name.toLowerCase(),
      name: CLASSES[name].extname,
    })),
    ...(values.TSTART === undefined || groupId !== undefined
      ? []
      : [{ obsId, groupId, type: "gti", class: "gti", name: "GTI" }]),
  ]);
  const text = (name: string, value: (row: (typeof rows)[number]) => string): ColumnToWrite => ({
    name,
    type: "A",
    values: rows.map(value),
  });
  return indexFile("HDU", [
    { name: "OBS_ID", type: "K", values: rows.map(({ obsId }) => obsId) },
    text("HDU_TYPE", (row) => row.type),
    text("HDU_CLASS", (row) => row.class),
    text("FILE_DIR", () => RUN_FOLDER),
    text("FILE_NAME", (row) => (row.groupId === undefined ? runFileName(row.obsId) : groupFileName(row.groupId))),
    text("HDU_NAME", (row) => row.name),
  ]);
}
