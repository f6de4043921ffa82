// The files of a GADF data store of estimated IRFs: one for each run, and the two indexes.
import { gzipSync } from "node:zlib";
import { rounded } from "../base/numbers.js";
import type { Card } from "../fits/header.js";
import { parseFits } from "../fits/read.js";
import { writeFits, type ColumnToWrite, type TableToWrite } from "../fits/write.js";
import { CREATOR_CARDS } from "../irf/gadf/own-cards.js";
import { answerTables } from "../grid/answer.js";
import type { Grid } from "../grid/grid.js";
import { axisUnit } from "../grid/manifest.js";
import { CLASSES, type IrfClass } from "../irf/classes.js";
import { forMirroringEvents } from "../irf/gadf/mirrored-background.js";
import type { Point } from "../irf/gadf/position.js";
import { GADF_CARDS } from "../irf/gadf/write.js";
import { answerSelection } from "./answer.js";
import { ontimeOf, type Observation } from "./observation.js";
import { isSameSite, type Selection } from "./placement.js";
import { hasEventsTable, headTables, siteCards, type OwnEvents, type RunHead } from "./run-head.js";
import { WRITTEN_CLOCK, writtenTime } from "../time/clock.js";
import { spanOf } from "../time/gti.js";

/** What the indexes say of one run; small, as all are held until the end. */
export interface IndexedRun extends RunHead {
  classes: IrfClass[];
  /** Set if the run has its group's IRFs. Its EVENTS and GTI are then a file of their own. */
  groupId?: number;
  /** Set if its file holds real events: the names of its tables of events and GTIs, and the source's. */
  own?: { events: string; gti?: string; object: string };
  /** Set if it is a part of that run. */
  runId?: number;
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
  SAFE_ENERGY_HI: "TeV",
};

export function runFileName(obsId: number): string {
  return `irfs_${obsId}.fits`;
}

export function groupFileName(groupId: number): string {
  return `group_${groupId}.fits`;
}

export function headFileName(obsId: number): string {
  return `run_${obsId}.fits`;
}

export const RUN_FOLDER = "data";

/** A run's IRFs, marked with its OBS_ID, then its GTI and EVENTS. `mirroring` is that of its own events. */
export function runFile(grid: Grid, selection: Selection, run: RunHead, mirroring = false): Buffer {
  const answer = answerSelection(grid, selection);
  const { bkg } = answer.estimates;
  if (bkg && mirroring) bkg.irf = forMirroringEvents(bkg.irf);
  const irfs = answerTables(answer).map((table): TableToWrite => ({
    ...table,
    cards: [["OBS_ID", run.obsId], ...(table.cards ?? [])],
  }));
  return writeFits([...irfs, ...headTables(run)]);
}

/** In TeV: the LO_THRES and HI_THRES of a written file's AEFF, where it has them, by OBS_INDEX column. */
export function safeRangeIn(file: Uint8Array): IndexedRun["values"] {
  const header = parseFits(file).find(({ name }) => name === CLASSES.AEFF_2D.extname)?.header;
  const range = { SAFE_ENERGY_LO: header?.number("LO_THRES"), SAFE_ENERGY_HI: header?.number("HI_THRES") };
  return Object.fromEntries(Object.entries(range).filter(([, energy]) => energy !== undefined && energy > 0));
}

/** The grid's axes that have no GADF column of their own. */
function otherAxes(grid: Grid): { name: string; column: string; unit: string }[] {
  return grid.space.axes
    .map((axis) => ({ name: axis.name, column: axis.name.toUpperCase().replace(/\W/g, "_"), unit: axisUnit(axis) }))
    .filter(
      ({ name, column }) =>
        name !== "zenith" && name !== "azimuth" && !(column in OBS_UNITS) && !["OBS_ID", "OBS_MODE"].includes(column),
    );
}

/** A run's GADF columns. `direction` has its zenith and azimuth, as far as they are known. */
function indexValues(observation: Observation, direction: Point): IndexedRun["values"] {
  const { target, gtis, livetime } = observation;
  const { zenith, azimuth }: Partial<Point> = direction;
  const [start, stop] = gtis ? spanOf(gtis).map(writtenTime) : [];
  const ontime = ontimeOf(observation);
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

/** `direction` is as for `indexValues`. A run is taken to follow its target, unless its own events say otherwise. */
export function runHead(
  grid: Grid | undefined,
  observation: Observation & { obsId: number },
  direction: Point,
  events?: OwnEvents,
): RunHead {
  const { obsId, gtis, site } = observation;
  const usual = grid?.manifest.site;
  return {
    obsId,
    gtis,
    values: indexValues(observation, direction),
    mode: events?.mode ?? "POINTING",
    // Only the grid's site has a height.
    site: events?.site ?? (site && !(usual && isSameSite(site, usual)) ? site : usual),
  };
}

export function indexRun(
  grid: Grid,
  observation: Observation & { obsId: number },
  { point, run }: Selection,
  threshold: number | null,
  events?: OwnEvents,
): IndexedRun {
  const averaged = run !== undefined && run.samples.length > 1;
  const head = runHead(grid, observation, { ...observation.stated, ...point, ...run?.direction }, events);
  return {
    ...head,
    values: {
      ...head.values,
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
  return gzipSync(
    writeFits([{ name: `${kind}_INDEX`, rows: columns[0].values.length, columns, cards: [...all, ...CREATOR_CARDS] }]),
  );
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
  const runIds = runs.flatMap(({ runId }) => runId ?? []);
  if (runIds.length) columns.unshift({ name: "RUN_ID", type: "K", values: runIds });
  if (runs.some(({ own }) => own?.object))
    columns.push({ name: "OBJECT", type: "A", values: runs.map(({ own }) => own?.object ?? "") });
  const origin: Card[] = grid
    ? [
        ["GRIDID", grid.id],
        ["GRIDREV", grid.revision],
      ]
    : [];
  const place = siteCards(grid?.manifest.site ?? runs.find(({ site }) => site)?.site);
  columns.push({ name: "OBS_MODE", type: "A", values: runs.map(({ mode }) => mode) });
  return indexFile(
    "OBS",
    [{ name: "OBS_ID", type: "K", values: runs.map(({ obsId }) => obsId) }, ...columns],
    [...Object.entries(WRITTEN_CLOCK), ...place, ...origin],
  );
}

/** Gzipped. */
export function hduIndexFile(runs: readonly IndexedRun[]): Buffer {
  const rows = runs.flatMap((run) => {
    const { obsId, classes, groupId, own } = run;
    const head = groupId === undefined && !own ? runFileName(obsId) : headFileName(obsId);
    const irfs = groupId === undefined ? head : groupFileName(groupId);
    const others = own
      ? { gti: own.gti, events: own.events }
      : { gti: run.gtis && "GTI", events: hasEventsTable(run) ? "EVENTS" : undefined };
    return [
      ...classes.map((name) => ({
        obsId,
        file: irfs,
        type: CLASSES[name].component,
        class: name.toLowerCase(),
        name: CLASSES[name].extname,
      })),
      ...Object.entries(others).flatMap(([type, name]) => (name ? { obsId, file: head, type, class: type, name } : [])),
    ];
  });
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
    text("FILE_NAME", (row) => row.file),
    text("HDU_NAME", (row) => row.name),
  ]);
}
