// A part of a run as an event file of its own: its events, its GTIs, and its share of the live time.
import { IrfError } from "../../base/errors.js";
import type { Card, CardValue } from "../../fits/header.js";
import type { Hdu } from "../../fits/read.js";
import { selectRows, type HduPieces } from "../../fits/select-rows.js";
import { findColumn, parseColumns, parseTable, type Table } from "../../fits/table.js";
import { writeExtensions } from "../../fits/write.js";
import { GADF_CARDS } from "../../irf/gadf/write.js";
import { CLOCK_KEYS } from "../../time/clock.js";
import { goodTime, spanOf, type Interval } from "../../time/gti.js";
import type { Instant } from "../../time/scales.js";
import { eventsOf, findHdu } from "../event-header.js";
import { clockIn } from "../event-times.js";
import { firstTime, numbersIn } from "../pointing-table.js";
import { whole } from "./file.js";
import type { RunPart } from "./split.js";
import type { StoredFile } from "./stored-file.js";

/** In s. Instants are rounded to this, which must not lose an event at the very start of a GTI. */
const ROUNDING = 1e-3;
/** They describe the whole run. */
const DROPPED = [
  ...["DATE", "TIME", "MJD"].flatMap((kind) =>
    ["OBS", "BEG", "AVG", "END"].flatMap((edge) => [`${kind}-${edge}`, `${kind}_${edge}`]),
  ),
  ...["TSTARTI", "TSTARTF", "TSTOPI", "TSTOPF", "TELAPSE"],
];

/** The epoch, and the seconds in a unit, of the times in the first HDU's column. */
function clockFor(hdus: readonly Hdu[], table: Table, column: string): { epoch: Instant; unit: number } {
  const { epoch, unit = 1 } = clockIn(hdus, firstTime(table, column), []) ?? {};
  if (epoch === undefined || !findColumn(table, column))
    throw new IrfError("invalid-file", `the run cannot be cut in time without MJDREFI and the column ${column}`);
  return { epoch, unit };
}

/** On the clock of the table that it replaces, or else on that of the events. */
function gtiTable(source: Hdu, epoch: Instant, gtis: readonly Interval[]): HduPieces {
  const clock = source.header.cards.filter(([key]) => CLOCK_KEYS.includes(key) && key !== "TIMEUNIT");
  const cards: Card[] = [...GADF_CARDS, ["HDUCLAS1", "GTI"], ...clock, ["TIMEUNIT", "s"]];
  const columns = ["START", "STOP"].map((name, end) => ({
    name,
    type: "D" as const,
    unit: "s",
    values: gtis.map((gti) => gti[end] - epoch),
  }));
  return whole([writeExtensions([{ name: "GTI", rows: gtis.length, columns, cards }])]);
}

/** `all` is the whole run's good time. `ids` are keywords for the events. */
export async function partFile(
  file: StoredFile,
  all: readonly Interval[],
  { gtis, direction }: RunPart,
  ids: Record<string, CardValue>,
): Promise<HduPieces[]> {
  const [primary, events, gti] = [file.hdus[0], eventsOf(file.hdus), findHdu(file.hdus, "GTI")];
  const [stored, { header }] = [file.table(events), events];
  const firstRow = await stored.read(0, header.count("NAXIS1") * Math.min(header.count("NAXIS2"), 1));
  const sample = {
    columns: parseColumns(header),
    rows: Math.min(header.count("NAXIS2"), 1),
    rowBytes: firstRow.length,
    data: firstRow,
    heapStart: firstRow.length,
  };
  const { epoch, unit } = clockFor([events, primary, ...(gti ? [gti] : [])], sample, "TIME");
  const edges = new Set(all.flat());
  const kept = gtis.map(([start, stop]) => [
    start - epoch - (edges.has(start) ? ROUNDING : 0),
    stop - epoch + (edges.has(stop) ? ROUNDING : 0),
  ]);
  const statesUnit = Boolean(findColumn(sample, "TIME")?.unit);
  const isInside = (time: number): boolean => kept.some(([start, stop]) => time >= start && time < stop);

  const [start, stop] = spanOf(gtis).map((instant) => (instant - epoch) / unit);
  const shareOf = (key: string): number | undefined => {
    const seconds = header.number(key);
    return seconds && (seconds * goodTime(gtis)) / goodTime(all);
  };
  const changes = {
    ...Object.fromEntries(DROPPED.map((key) => [key, undefined])),
    ...ids,
    TSTART: start,
    TSTOP: stop,
    ONTIME: shareOf("ONTIME"),
    LIVETIME: shareOf("LIVETIME"),
    ...(direction && {
      ALT_PNT: 90 - direction.zenith,
      AZ_PNT: direction.azimuth,
      ZEN_PNT: header.number("ZEN_PNT") && direction.zenith,
    }),
  };
  const selected = await selectRows(
    stored,
    (block) =>
      Array.from(numbersIn(block, "TIME", statesUnit ? "s" : "") ?? [], (time) =>
        isInside(statesUnit ? time : time * unit),
      ),
    changes,
  );
  const gtiEpoch = gti ? clockFor([gti, events, primary], parseTable(gti), "START").epoch : epoch;
  const others = file.hdus.slice(1).filter((hdu) => hdu !== events && hdu !== gti);
  return [file.copy(primary), selected, gtiTable(gti ?? events, gtiEpoch, gtis), ...others.map(file.copy)];
}
