// Everything that the curves and read-outs need for one point: curves and slices, never whole tables.
import type { PerformanceAnswer as Performance } from "../api/analysis.js";
import type { Template } from "../api/common.js";
import type { GridAnswer as Grid } from "../api/grids.js";
import type { TableAnswer } from "../api/irfs.js";
import { getJson, gridUrl, type Query } from "./api.js";
import { optionsQuery, type State } from "./state.js";

/** In TeV: of the headline figures, and where a plot is read while no cursor is on it. */
export const REFERENCE_ENERGY = 1;
export const CUTS = ["rad_max", "gh_cuts", "al_cuts"] as const;
export type Cut = (typeof CUTS)[number];

export type Selection = Omit<State, "night">;
export type CutSlice = TableAnswer<[number | null]>;

export interface MethodCurves {
  method: string;
  performance: Performance;
  cuts: Partial<Record<Cut, CutSlice>>;
}

export interface Estimate {
  /** The chosen method first, then the overlaid ones. */
  methods: MethodCurves[];
  /** The chosen method at `REFERENCE_ENERGY`. */
  reference: Performance;
  /** The AEFF of each template in use. */
  templates: Performance[];
  /** For the method that the AEFF really got, and its expected error. */
  area?: TableAnswer<unknown>;
}

/** More would cost a request each and be a grey smear. */
const MOST_TEMPLATES_DRAWN = 16;
const MOST_KEPT = 500;

/** A PDF method leaves the other components to `linear`, as on the routes that answer for several. */
export const methodFor = (grid: Grid, component: string, method: string): string =>
  grid.tables[component]?.methods.includes(method) ? method : "linear";

export function getSlice<Answer>(
  grid: Grid,
  component: string,
  selection: Omit<Selection, "compare">,
  range: Query = {},
): Promise<Answer> {
  const { point, offset, method, extrapolation } = selection;
  const options = optionsQuery({ method: methodFor(grid, component, method), extrapolation });
  return getJson(gridUrl(grid.id, `irfs/${component}`, { ...point, offset, ...range, ...options }));
}

function getPerformance(grid: Grid, selection: Selection, energy?: number): Promise<Performance> {
  const { point, offset } = selection;
  return getJson(gridUrl(grid.id, "performance", { ...point, offset, energy, ...optionsQuery(selection) }));
}

export function estimateLoader(grid: Grid): (selection: Selection) => Promise<Estimate> {
  const kept = new Map<string, Performance>();

  async function templateCurves(template: Template, offset: number): Promise<Performance> {
    const url = gridUrl(grid.id, "performance", { ...template.point, offset, method: "nearest", components: "aeff" });
    const performance = kept.get(url) ?? (await getJson<Performance>(url));
    if (kept.size > MOST_KEPT) kept.clear();
    kept.set(url, performance);
    return performance;
  }

  async function methodCurves(selection: Selection): Promise<MethodCurves> {
    const [performance, ...cuts] = await Promise.all([
      getPerformance(grid, selection),
      ...CUTS.filter((cut) => cut in grid.tables).map(
        async (cut) => [cut, await getSlice<CutSlice>(grid, cut, selection)] as const,
      ),
    ]);
    return { method: selection.method, performance, cuts: Object.fromEntries(cuts) };
  }

  return async (selection) => {
    const hasArea = "aeff" in grid.tables;
    const names = [...new Set([selection.method, ...selection.compare])];
    const [methods, reference, area] = await Promise.all([
      Promise.all(names.map((method) => methodCurves({ ...selection, method }))),
      getPerformance(grid, selection, REFERENCE_ENERGY),
      hasArea ? getSlice<TableAnswer<unknown>>(grid, "aeff", selection) : undefined,
    ]);
    const heaviest = (area?.templates ?? []).toSorted((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
    const templates = heaviest.slice(0, MOST_TEMPLATES_DRAWN).map((used) => templateCurves(used, selection.offset));
    return { methods, reference, templates: await Promise.all(templates), area };
  };
}
