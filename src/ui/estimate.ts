// Everything that the curves and read-outs need for one point: curves and slices, never whole tables.
import type { PerformanceAnswer as Performance } from "../api/analysis.js";
import type { Template, Values } from "../api/common.js";
import type { GridAnswer as Grid } from "../api/grids.js";
import type { TableAnswer } from "../api/irfs.js";
import { getJson, gridUrl, type Query } from "./api.js";
import { drawableEdges } from "./plots/axes.js";
import { optionsQuery, type Place, type State } from "./state.js";

export const CUTS = ["rad_max", "gh_cuts", "al_cuts"] as const;
export type Cut = (typeof CUTS)[number];

export type Selection = Place & Pick<State, "compare">;
export type CutSlice = TableAnswer<[number | null]>;

export type CurveName = {
  [Name in keyof Performance]-?: Performance[Name] extends Values ? Name : never;
}[keyof Performance];

export interface Curves {
  /** At the centres of the bins. */
  performance: Performance;
  /** At the reference energy. */
  reference: Performance;
}

export interface MethodCurves extends Curves {
  method: string;
  cuts: Partial<Record<Cut, CutSlice>>;
}

export interface Estimate {
  /** The chosen method first, then the overlaid ones. */
  methods: MethodCurves[];
  /** The AEFF of each template in use. */
  templates: Curves[];
  /** For the method that the AEFF really got, and its expected error. */
  area?: TableAnswer<unknown>;
}

/** More would cost requests each and be a grey smear. */
const MOST_TEMPLATES_DRAWN = 16;
const MOST_KEPT = 500;

/** In TeV; by default of the grid's first table. */
export function energyRange({ tables }: Grid, component = Object.keys(tables)[0]): [number, number] {
  const [edges] = tables[component]?.axes.slice(0, 1).map(drawableEdges) ?? [];
  return [edges[0], edges[edges.length - 1]];
}

/** In TeV: of the headline figures, and where a plot is read while no cursor is on it. 1, if the grid reaches there. */
export function referenceEnergy(grid: Grid): number {
  const [low, high] = energyRange(grid);
  return low <= 1 && high > 1 ? 1 : Number(Math.sqrt(low * high).toPrecision(2));
}

/** The reference energy is often an edge, and the bin that is read there is the upper one. */
export const JUST_ABOVE = 1.0001;

/** Null where a bin has no cut. No event passes a gammaness cut of 1, so that is a fill value. */
export function cutValues({ component, values }: CutSlice): (number | null)[] {
  return values.map(([value]) => (value === (component === "gh_cuts" ? 1 : 0) ? null : value));
}

/** A PDF method leaves the other components to `linear`, as on the routes that answer for several. */
export const methodFor = (grid: Grid, component: string, method: string): string =>
  grid.tables[component]?.methods.includes(method) ? method : "linear";

export function sliceUrl(grid: Grid, component: string, place: Place, range: Query = {}): string {
  const options = optionsQuery({ ...place, method: methodFor(grid, component, place.method) });
  return gridUrl(grid.id, `irfs/${component}`, { ...place.point, offset: place.offset, ...range, ...options });
}

export async function getCurves(grid: Grid, query: Query, signal: AbortSignal): Promise<Curves> {
  const [performance, reference] = await Promise.all(
    [undefined, referenceEnergy(grid)].map((energy) =>
      getJson<Performance>(gridUrl(grid.id, "performance", { ...query, energy }), signal),
    ),
  );
  return { performance, reference };
}

/** With the reference energy among the bins' centres, so that a plot at rest reads what the figures above it say. */
export function curveOf({ performance, reference }: Curves, name: CurveName): { x: number[]; y: Values } {
  const [energy] = reference.energy;
  const [below, above] = [0.99, 1.01].map((factor) => performance.energy.filter((x) => x < factor * energy).length);
  return {
    x: performance.energy.toSpliced(below, above - below, energy),
    y: performance[name].toSpliced(below, above - below, reference[name][0]),
  };
}

export function estimateLoader(grid: Grid): (selection: Selection, signal: AbortSignal) => Promise<Estimate> {
  const kept = new Map<string, Curves>();

  async function templateCurves({ point }: Template, offset: number, signal: AbortSignal): Promise<Curves> {
    const query = { ...point, offset, method: "nearest", components: "aeff" };
    const curves = kept.get(JSON.stringify(query)) ?? (await getCurves(grid, query, signal));
    if (kept.size > MOST_KEPT) kept.clear();
    kept.set(JSON.stringify(query), curves);
    return curves;
  }

  async function methodCurves(place: Place, signal: AbortSignal): Promise<MethodCurves> {
    const [curves, ...cuts] = await Promise.all([
      getCurves(grid, { ...place.point, offset: place.offset, ...optionsQuery(place) }, signal),
      ...CUTS.filter((cut) => cut in grid.tables).map(
        async (cut) => [cut, await getJson<CutSlice>(sliceUrl(grid, cut, place), signal)] as const,
      ),
    ]);
    return { method: place.method, ...curves, cuts: Object.fromEntries(cuts) };
  }

  return async (selection, signal) => {
    const names = [...new Set([selection.method, ...selection.compare])];
    const [methods, area] = await Promise.all([
      Promise.all(names.map((method) => methodCurves({ ...selection, method }, signal))),
      grid.tables.aeff && getJson<TableAnswer<unknown>>(sliceUrl(grid, "aeff", selection), signal),
    ]);
    const heaviest = (area?.templates ?? []).toSorted((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
    const drawn = heaviest.slice(0, MOST_TEMPLATES_DRAWN);
    const templates = await Promise.all(drawn.map((used) => templateCurves(used, selection.offset, signal)));
    return { methods, templates, area };
  };
}
