// What the page shows. All of it is in the address, so that a link shares it.
import type { Point } from "../api/common.js";
import type { GridAnswer as Grid } from "../api/grids.js";
import { addressOf, type Query } from "./api.js";
import { parseNumber } from "./format.js";
import { centreOf } from "./map/geometry.js";
import { parseSetting, SETTING_NAMES, usualValue, type Settings } from "./settings.js";

export interface Night {
  ra: number;
  dec: number;
  /** The evening's date at the site, as YYYY-MM-DD. */
  date: string;
  /** Of a plan's target: its name, and the start, the best time and the stop of its window in this night. */
  name?: string;
  window?: string[];
}

const FOLDS = ["error", "profiles", "sensitivity", "plan"] as const;
export type FoldName = (typeof FOLDS)[number];

/** What an estimate depends on. */
export interface Place {
  point: Point;
  /** In deg. */
  offset: number;
  method: string;
  extrapolation: string;
}

export interface State extends Place {
  /** Methods drawn over `method`. */
  compare: string[];
  night?: Night;
  open: FoldName[];
  settings: Settings;
  /** The plan's first evening, as YYYY-MM-DD. Default: today. */
  from?: string;
  /** A second grid, which Sensitivity and Plan show beside this one. */
  beside?: string;
}

export const placeOf = ({ point, offset, method, extrapolation }: Place): Place => ({
  point,
  offset,
  method,
  extrapolation,
});

export type Change = (changes: Partial<State>) => void;

/** Axis names are free, so the prefix keeps them apart from the page's own parameters. */
const AXIS_PREFIX = "at.";
const USUAL_OFFSET = 0.5;

export const isDate = (text: string): boolean =>
  /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;

export const today = (): string => new Date().toISOString().slice(0, 10);

/** Whether azimuth, though not an axis, chooses between twin nodes. */
export function takesAzimuth({ axes, nodes }: Grid): boolean {
  const names = axes.map(({ name }) => name);
  return !names.includes("azimuth") && (names.includes("b_delta") || nodes.some(({ point }) => "azimuth" in point));
}

/** The offsets that all of the grid's tables cover, in deg. */
export function offsetRange({ tables }: Grid): [number, number] {
  const ranges = Object.values(tables).flatMap((table) =>
    (table?.axes ?? [])
      .filter(({ name }) => name === "offset")
      .map(({ kind, edges, centers }) => (kind === "nodes" ? centers : edges.map(Number))),
  );
  if (!ranges.length) return [0, 2 * USUAL_OFFSET];
  return [Math.max(...ranges.map((range) => range[0])), Math.min(...ranges.map((range) => range[range.length - 1]))];
}

function defaultOffset(grid: Grid): number {
  const [low, high] = offsetRange(grid);
  return low <= USUAL_OFFSET && USUAL_OFFSET <= high ? USUAL_OFFSET : Number(((low + high) / 2).toPrecision(6));
}

/** The state that an address asks for, and those of its parameters that could not be used. */
export function readState(grid: Grid, search: URLSearchParams, others: string[]): { state: State; ignored: string[] } {
  const used = new Set(["grid"]);
  function take<Value>(name: string, parse: (text: string) => Value, valid: (value: Value) => boolean) {
    const text = search.get(name);
    if (text === null || !valid(parse(text))) return undefined;
    used.add(name);
    return parse(text);
  }
  const number = (name: string): number | undefined => take(name, parseNumber, Number.isFinite);
  function choices<Choice extends string>(name: string, known: readonly Choice[]): Choice[] {
    const parse = (text: string): Choice[] => [...new Set(text.split(","))] as Choice[];
    return take(name, parse, (chosen) => chosen.every((choice) => known.includes(choice))) ?? [];
  }
  const isMethod = (method: string): boolean => grid.methods.includes(method);

  const point = centreOf(grid);
  for (const name of [...Object.keys(point), ...(takesAzimuth(grid) ? ["azimuth"] : [])]) {
    const value = number(AXIS_PREFIX + name);
    if (value !== undefined) point[name] = value;
  }
  const [ra, dec, date] = [number("ra"), number("dec"), take("night", String, isDate)];
  const isWindow = (times: string[]): boolean => times.length === 3 && times.every((time) => Date.parse(time) > 0);
  const planned = {
    name: take("target", String, Boolean),
    window: take("window", (text) => text.split(","), isWindow),
  };
  const state = {
    point,
    offset: number("offset") ?? defaultOffset(grid),
    method: take("method", String, isMethod) ?? "auto",
    compare: choices("compare", grid.methods),
    extrapolation:
      take("extrapolation", String, (name) => grid.extrapolations.includes(name)) ?? usualExtrapolation(grid),
    night: ra !== undefined && dec !== undefined && date ? { ra, dec, date, ...planned } : undefined,
    open: choices("open", FOLDS),
    settings: Object.fromEntries(
      SETTING_NAMES.map((name) => [
        name,
        take(name, (text) => parseSetting(name, text), Number.isFinite) ?? usualValue(name),
      ]),
    ),
    from: take("from", String, isDate),
    beside: take("beside", String, (id) => others.includes(id)),
  };
  return { state, ignored: [...search].filter(([name]) => !used.has(name)).map((pair) => pair.join("=")) };
}

/** A single node shows no trend to go on with. */
const usualExtrapolation = ({ nodes }: Grid): string => (nodes.length > 1 ? "auto" : "none");

/** What the "Extrapolate" buttons choose. */
export const offeredExtrapolation = ({ nodes }: Grid): string => (nodes.length > 1 ? "auto" : "nearest");

/** The API's options. `extrapolation` is always named, as its default differs by grid. */
export function optionsQuery({ method, extrapolation }: Pick<State, "method" | "extrapolation">): Query {
  return { method: method === "auto" ? undefined : method, extrapolation };
}

export function pageAddress(grid: Grid, state: State): string {
  const { point, offset, compare, night, settings } = state;
  return addressOf("", {
    grid: grid.id,
    ...Object.fromEntries(Object.entries(point).map(([name, value]) => [AXIS_PREFIX + name, value])),
    offset,
    ...optionsQuery(state),
    extrapolation: state.extrapolation === usualExtrapolation(grid) ? undefined : state.extrapolation,
    compare: compare.join() || undefined,
    ra: night?.ra,
    dec: night?.dec,
    night: night?.date,
    target: night?.name,
    window: night?.window?.join(),
    open: state.open.join() || undefined,
    ...Object.fromEntries(
      SETTING_NAMES.map((name) => [name, settings[name] === usualValue(name) ? undefined : settings[name]]),
    ),
    from: state.from,
    beside: state.beside,
  });
}

/** The same page for another grid: all that is not about this grid's own axes stays. */
export function addressFor(id: string, address: string): string {
  const { searchParams: search } = new URL(address);
  const kept = [...search].filter(([name]) => !name.startsWith(AXIS_PREFIX) && name !== "window");
  const swapped = search.get("beside") === id && { beside: search.get("grid") ?? undefined };
  return addressOf("", { ...Object.fromEntries(kept), ...swapped, grid: id });
}
