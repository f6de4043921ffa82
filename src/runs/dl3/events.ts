// An EVENTS table against cuts, a block of rows at a time.
import { IrfError, within } from "../../base/errors.js";
import { rounded, sum } from "../../base/numbers.js";
import type { Header } from "../../fits/header.js";
import { rowBlocks, type RowFilter, type StoredTable } from "../../fits/select-rows.js";
import { findColumn, parseColumns, readNumbers, readStrings, type Column, type Table } from "../../fits/table.js";
import { unitFactor } from "../../irf/units.js";
import { separation, type Target } from "../../sky/horizon.js";
import { EVENT_TYPE_NAMES, toEventType } from "../event-types.js";
import { cellOf, isRealCut, SAME_GAMMANESS, type Cut } from "./cuts.js";

const SCORE_COLUMNS = { gh_cuts: ["GAMMANESS", "GH_SCORE"], al_cuts: ["ALPHA"] };
export type EventCutKind = keyof typeof SCORE_COLUMNS;

/** A gammaness above this is in per cent, or another kind of score. */
const OTHER_SCALE = 10;
/** More values than these in a column are no event types. */
const MOST_TYPES = 100;

function scalarColumn(header: Header, names: readonly string[]): Column | undefined {
  const column = findColumn({ columns: parseColumns(header) }, ...names);
  return column && !column.descriptor && (column.repeat === 1 || column.type === "A") && column.type !== "X"
    ? column
    : undefined;
}

export function carries(header: Header, kind: EventCutKind): boolean {
  return scalarColumn(header, SCORE_COLUMNS[kind]) !== undefined;
}

function quantityReader(header: Header, names: string[], unit: string, usual = ""): (block: Table) => Float64Array {
  const column = scalarColumn(header, names);
  if (!column) throw new IrfError("invalid-file", `the events have no ${names[0]} column`);
  const factor = unit ? within(`column ${column.name}`, () => unitFactor(column.unit || usual || unit, unit)) : 1;
  return (block) => readNumbers(block, column).map((value) => value * factor);
}

/** Each event's score, its energy in TeV, and its cell of the cut. */
function cutReader(
  header: Header,
  kind: EventCutKind,
  cut: Cut,
  pointing: Target | undefined,
): (block: Table) => Record<"scores" | "energies" | "cells", Float64Array> {
  if (cut.trueEnergy)
    throw new IrfError("invalid-file", `the grid's ${kind} are binned in true energy, which events do not have`);
  const scoresOf = quantityReader(header, SCORE_COLUMNS[kind], kind === "al_cuts" ? "deg" : "");
  const energiesOf = quantityReader(header, ["ENERGY"], "TeV", header.text("EUNIT"));
  const byOffset = cut.offsets.length > 2;
  if (byOffset && !pointing)
    throw new IrfError(
      "invalid-file",
      `the grid's ${kind} change with the offset, and the file has no RA_PNT and DEC_PNT`,
    );
  const positionsOf = (byOffset ? ["RA", "DEC"] : []).map((name) => quantityReader(header, [name], "deg"));
  return (block) => {
    const [energies, [ra, dec]] = [energiesOf(block), positionsOf.map((read) => read(block))];
    const cells = energies.map((energy, row) =>
      cellOf(cut, energy, byOffset && pointing ? separation([ra[row], dec[row]], [pointing.ra, pointing.dec]) : 0),
    );
    // Alpha may have a sign, which says only on which side the source lies.
    return { scores: kind === "al_cuts" ? scoresOf(block).map(Math.abs) : scoresOf(block), energies, cells };
  };
}

/** As in lstchain, an event on a table's cut passes and one on a fixed cut does not, nor one outside the table. */
export function cutFilter(header: Header, kind: EventCutKind, cut: Cut, pointing?: Target): RowFilter {
  const read = cutReader(header, kind, cut, pointing);
  const sign = kind === "gh_cuts" ? 1 : -1;
  return (block) => {
    const { scores, cells } = read(block);
    return Array.from(scores, (score, row) => {
      const margin = cells[row] < 0 ? NaN : sign * (score - cut.values[cells[row]]);
      return cut.fixed ? margin > 0 : margin >= 0;
    });
  };
}

function typesOf(block: Table, column: Column): (string | undefined)[] {
  return column.type === "A"
    ? readStrings(block, column).map(toEventType)
    : Array.from(readNumbers(block, column), String);
}

/** The values of the events' own EVENT_TYPE column. */
export async function rowTypes(events: StoredTable): Promise<string[]> {
  const column = scalarColumn(events.header, EVENT_TYPE_NAMES);
  const types = new Set<string>();
  if (!column) return [];
  for await (const block of rowBlocks(events))
    for (const type of typesOf(block, column)) if (type !== undefined && types.size < MOST_TYPES) types.add(type);
  return [...types];
}

export function typeFilter(header: Header, eventType: string): RowFilter | undefined {
  const column = scalarColumn(header, EVENT_TYPE_NAMES);
  return column && ((block) => typesOf(block, column).map((type) => type === eventType));
}

export interface GammanessSummary {
  total: number;
  /** Those clearly below the cut. */
  failing: number;
  /** In TeV. */
  energyRange: [min: number, max: number];
  /** For each cell with events, all of which lie clearly above its cut. */
  gaps: { count: number; least: number; cut: number; surprise: number }[];
}

/** Where the events' gammaness lies, beside a cut. `filter` picks the rows that count. */
export async function compareGammaness(
  events: StoredTable,
  cut: Cut,
  pointing?: Target,
  filter?: RowFilter,
): Promise<GammanessSummary> {
  const read = cutReader(events.header, "gh_cuts", cut, pointing);
  const cells = Array.from(cut.values, (value) => ({ count: 0, failing: 0, least: Infinity, cut: value }));
  let [total, top, lowest, highest] = [0, 1, Infinity, 0];
  for await (const block of rowBlocks(events)) {
    const [{ scores, energies, cells: places }, counted] = [read(block), filter?.(block)];
    scores.forEach((score, row) => {
      if ((counted && !counted[row]) || Number.isNaN(score + energies[row])) return;
      total++;
      top = Math.max(top, score);
      lowest = Math.min(lowest, energies[row]);
      highest = Math.max(highest, energies[row]);
      if (places[row] < 0) return;
      const cell = cells[places[row]];
      cell.count++;
      cell.least = Math.min(cell.least, score);
      if (score < cell.cut - SAME_GAMMANESS) cell.failing++;
    });
  }
  const real = cells.filter((cell) => isRealCut("gh_cuts", cell.cut));
  if (top > OTHER_SCALE && real.every((cell) => cell.cut >= 0 && cell.cut < 1))
    throw new IrfError(
      "invalid-file",
      `the events' GAMMANESS reaches ${rounded(top, 3)}, but the grid's cuts are on a scale from 0 to 1`,
    );
  const gaps = real
    .filter((cell) => cell.count && cell.least > cell.cut + SAME_GAMMANESS)
    // -ln of the chance that evenly spread scores leave such a gap.
    .map((cell) => ({ ...cell, surprise: cell.count * Math.log((top - cell.cut) / Math.max(top - cell.least, 1e-3)) }));
  return { total, failing: sum(real.map(({ failing }) => failing)), energyRange: [lowest, highest], gaps };
}
