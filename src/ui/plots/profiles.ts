// Cuts across the other axes of the tables, at a few energies: offset, the PSF's radius and the field of view.
import type { EvaluationAnswer as Evaluation, PerformanceAnswer as Performance } from "../../api/analysis.js";
import type { TableAxis, Values } from "../../api/common.js";
import type { GridAnswer as Grid } from "../../api/grids.js";
import { getJson, gridUrl, type Query } from "../api.js";
import { html } from "../dom.js";
import { energyRange, methodFor, referenceEnergy } from "../estimate.js";
import type { FoldContent } from "../fold.js";
import { follow, type Follower } from "../follow.js";
import { formatEnergy, inDegrees, RATE_UNIT, withUnit } from "../format.js";
import { settingFields } from "../setting-fields.js";
import { optionsQuery, placeOf, type Change, type Place } from "../state.js";
import { topDecades } from "./axes.js";
import { Chart } from "./chart.js";
import type { ChartSpec, Curve, Drawing } from "./drawing.js";
import { fieldMap } from "./heat-map.js";

/** `energy` is in TeV. */
type Input = Place & { energy: number };

interface Profile {
  chart: Chart;
  /** A text says why there is nothing to draw. */
  load(input: Input, signal: AbortSignal): Promise<Drawing | string>;
}

/** The chosen energy first, so that it is solid. */
const DECADES = [
  { factor: 1, style: undefined },
  { factor: 0.1, style: "dashed" },
  { factor: 10, style: "dotted" },
] as const;
const RADIUS_STEPS = 80;
/** In deg, where no containment radius tells how far to draw. */
const USUAL_RADIUS = 0.5;

const axisOf = (grid: Grid, component: string, name: string): TableAxis | undefined =>
  grid.tables[component]?.axes.find((axis) => axis.name === name);

function decadesAround(grid: Grid, component: string, energy: number): { energy: number; style: Curve["style"] }[] {
  const [low, high] = energyRange(grid, component);
  return DECADES.map(({ factor, style }) => ({ energy: Number((factor * energy).toPrecision(9)), style })).filter(
    (choice) => choice.energy >= low && choice.energy <= high,
  );
}

function evaluate(grid: Grid, component: string, input: Input, at: Query, signal: AbortSignal): Promise<Evaluation> {
  const options = optionsQuery({ ...input, method: methodFor(grid, component, input.method) });
  return getJson(gridUrl(grid.id, `evaluate/${component}`, { ...input.point, ...at, ...options }), signal);
}

/** One curve for each energy. Of the other axes, only that of `x` may have more than one value. */
async function curvesAlong(
  grid: Grid,
  component: string,
  input: Input,
  { x, at }: { x: number[]; at: Query },
  signal: AbortSignal,
): Promise<Curve[]> {
  const choices = decadesAround(grid, component, input.energy);
  if (!choices.length) return [];
  const energies = choices.map(({ energy }) => energy).join();
  const { values } = await evaluate(grid, component, input, { energy: energies, ...at }, signal);
  return choices.map(({ energy, style }, row) => {
    return { label: `${formatEnergy(energy)}:`, colour: input.method, style, x, y: values[row].flat() as Values };
  });
}

function angleChart(label: string, spec: Pick<ChartSpec, "title" | "y" | "formatY">): Chart {
  const empty = "Nothing at these energies. Try another energy or offset.";
  return new Chart({ ...spec, x: { label, scale: "linear" }, formatX: inDegrees, group: label, empty });
}

function offsetProfile(grid: Grid, component: string, spec: Parameters<typeof angleChart>[1]): Profile {
  const { kind, edges = [], centers = [] } = axisOf(grid, component, "offset") ?? {};
  const ends = kind === "nodes" ? centers : edges.map(Number);
  const xRange: [number, number] = [ends[0], ends[ends.length - 1]];
  return {
    chart: angleChart("offset (deg)", spec),
    async load(input, signal) {
      if (centers.length < 2) return "The table has one offset bin, so it does not vary with offset.";
      const inside = input.offset >= xRange[0] && input.offset <= xRange[1];
      const x = [...new Set([...xRange, ...centers, ...(inside ? [input.offset] : [])])].sort((a, b) => a - b);
      const curves = await curvesAlong(grid, component, input, { x, at: { offset: x.join() } }, signal);
      return { curves, xRange, rest: input.offset };
    },
  };
}

function psfProfile(grid: Grid): Profile {
  const tableEnd = Number(axisOf(grid, "psf", "rad")?.edges.at(-1) ?? Infinity);
  return {
    chart: angleChart("distance from the source (deg)", {
      title: "PSF profile",
      y: { label: "dP/dΩ (sr⁻¹)", scale: "log", range: topDecades(4) },
      formatY: (value) => withUnit(value, "sr⁻¹"),
    }),
    async load(input, signal) {
      const { point, offset, energy } = input;
      const query = { ...point, offset, energy, components: "psf", ...optionsQuery(input) };
      const { psf_r95: radii } = await getJson<Performance>(gridUrl(grid.id, "performance", query), signal);
      // In tenths of a degree, so that the axis stands still while the point moves a little.
      const end = Math.min(Math.ceil(20 * (radii[0] ?? USUAL_RADIUS)) / 10, tableEnd);
      const x = Array.from({ length: RADIUS_STEPS + 1 }, (_, step) => +((end * step) / RADIUS_STEPS).toPrecision(6));
      const curves = await curvesAlong(grid, "psf", input, { x, at: { offset, rad: x.join() } }, signal);
      return { curves, xRange: [0, end], rest: 0 };
    },
  };
}

function backgroundProfile(grid: Grid): Profile {
  const title = "Background across the field";
  const formatY: ChartSpec["formatY"] = (value) => withUnit(value, RATE_UNIT);
  const [lon, lat] = ["fov_lon", "fov_lat"].map((name) => axisOf(grid, "bkg", name));
  if (!lon || !lat)
    return offsetProfile(grid, "bkg", {
      title,
      y: { label: `rate (${RATE_UNIT})`, scale: "log", range: topDecades(9) },
      formatY,
    });
  const reach = Math.max(...[...lon.edges, ...lat.edges].map((edge) => Math.abs(Number(edge))));
  const range = (): [number, number] => [-reach, reach];
  const y = { label: "latitude (deg)", scale: "linear", range } as const;
  const chart = angleChart("longitude (deg)", { title, y, formatY });
  chart.element.classList.add("square");
  return {
    chart,
    async load(input, signal) {
      const { values } = await evaluate(grid, "bkg", input, { energy: input.energy }, signal);
      const rates = values[0] as Values[];
      if (!rates.flat().some(Boolean)) return "Nothing at this energy. Try another.";
      return { ...fieldMap([lon, lat], rates, input), xRange: range(), rest: input.offset };
    },
  };
}

export const hasProfiles = (grid: Grid): boolean =>
  "psf" in grid.tables || "bkg" in grid.tables || (axisOf(grid, "aeff", "offset")?.centers.length ?? 0) > 1;

export function profiles(grid: Grid, change: Change): FoldContent {
  const parts = [
    grid.tables.aeff &&
      offsetProfile(grid, "aeff", {
        title: "Area against offset",
        y: { label: "area (m²)", scale: "linear" },
        formatY: (value) => withUnit(value, "m²"),
      }),
    grid.tables.psf && psfProfile(grid),
    grid.tables.bkg && backgroundProfile(grid),
  ].filter((part) => part !== undefined);
  const followers = parts.map((part): Follower<Input> =>
    follow({
      element: part.chart.element,
      load: (input, signal) => part.load(input, signal),
      show: (drawing) => (typeof drawing === "string" ? part.chart.clear(drawing) : part.chart.draw(drawing)),
      fail: (problem) => part.chart.fail(problem),
    }),
  );
  const fields = settingFields(["energy"], change);
  return {
    element: html(
      "div",
      {},
      html("div", { class: "form" }, ...fields.elements),
      html("div", { class: "charts at-point" }, ...parts.map(({ chart }) => chart.element)),
    ),
    show(state) {
      const energy = state.settings.energy ?? referenceEnergy(grid);
      fields.show({ ...state.settings, energy });
      for (const follower of followers) follower({ ...placeOf(state), energy });
    },
    stop: () => followers.forEach((follower) => follower.stop()),
  };
}
