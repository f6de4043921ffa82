// The plots against energy, for the components that a grid has.
import type { GridAnswer as Grid } from "../../api/grids.js";
import { getJson } from "../api.js";
import { html } from "../dom.js";
import {
  curveOf,
  CUTS,
  cutValues,
  energyRange,
  methodFor,
  JUST_ABOVE,
  referenceEnergy,
  sliceUrl,
} from "../estimate.js";
import type { CurveName, Cut, Estimate } from "../estimate.js";
import { follow } from "../follow.js";
import { formatEnergy, formatNumber, inDegrees, RATE_UNIT, withUnit } from "../format.js";
import type { Place } from "../state.js";
import { drawableEdges, topDecades } from "./axes.js";
import { Chart } from "./chart.js";
import type { ChartSpec, Curve } from "./drawing.js";
import { dispersionMap, type EdispSlice } from "./heat-map.js";

type Looks = Pick<ChartSpec, "title" | "remark" | "y" | "formatY">;

interface Panel extends Looks {
  component: string;
  /** A second one is dashed. */
  curves: { name: CurveName; suffix?: string }[];
  factor?: number;
}

const inPercent = (value: number | null): string => withUnit(value, "%");

const PANELS: Panel[] = [
  {
    component: "aeff",
    title: "Effective area",
    remark: "shaded under 10% of its peak",
    y: { label: "area (m²)", scale: "log", range: topDecades(4) },
    formatY: (value) => withUnit(value, "m²"),
    curves: [{ name: "aeff" }],
  },
  {
    component: "psf",
    title: "PSF containment",
    y: { label: "radius (deg)", scale: "log" },
    formatY: inDegrees,
    curves: [
      { name: "psf_r68", suffix: " 68%" },
      { name: "psf_r95", suffix: " 95%" },
    ],
  },
  {
    component: "bkg",
    title: "Background",
    y: { label: `rate (${RATE_UNIT})`, scale: "log", range: topDecades(14) },
    formatY: (value) => withUnit(value, RATE_UNIT),
    curves: [{ name: "bkg_rate" }],
  },
  {
    component: "edisp",
    title: "Energy bias",
    y: { label: "bias (%)", scale: "linear" },
    formatY: inPercent,
    curves: [{ name: "energy_bias" }],
    factor: 100,
  },
  {
    component: "edisp",
    title: "Energy resolution",
    y: { label: "resolution (%)", scale: "linear" },
    formatY: inPercent,
    curves: [{ name: "energy_resolution" }],
    factor: 100,
  },
];

const CUT_PANELS: Record<Cut, Looks> = {
  rad_max: {
    title: "Directional cut",
    remark: "RAD_MAX",
    y: { label: "radius (deg)", scale: "linear" },
    formatY: inDegrees,
  },
  gh_cuts: { title: "Gammaness cut", remark: "GH_CUTS", y: { label: "score", scale: "linear" }, formatY: formatNumber },
  al_cuts: { title: "Alpha cut", remark: "AL_CUTS", y: { label: "alpha (deg)", scale: "linear" }, formatY: inDegrees },
};

const DIFFERENCE_PANEL: Looks = {
  title: "Overlaid areas",
  remark: "relative to the chosen method",
  y: { label: "difference (%)", scale: "linear" },
  formatY: inPercent,
};

const isTrueEnergy = (grid: Grid, component: string): boolean => grid.tables[component]?.axes[0].name === "energy_true";

function energyChart(grid: Grid, component: string, spec: Omit<ChartSpec, "x" | "formatX" | "group">): Chart {
  const label = `${isTrueEnergy(grid, component) ? "true" : "reconstructed"} energy (TeV)`;
  return new Chart({ ...spec, x: { label, scale: "log" }, formatX: formatEnergy, group: "energy" });
}

function methodLabel(grid: Grid, component: string, method: string): string {
  const used = methodFor(grid, component, method);
  return used === method ? method : `${used}, for ${method}`;
}

function templateCurves({ templates }: Estimate): Curve[] {
  return templates.map((curves) => ({
    label: "templates",
    colour: "template",
    style: "faint",
    ...curveOf(curves, "aeff"),
  }));
}

/** Methods differ by a few percent, which a log axis hides. */
function differenceCurves(grid: Grid, { methods: [chosen, ...others] }: Estimate): Curve[] {
  const base = curveOf(chosen, "aeff").y;
  return others.map((other) => {
    const { x, y: areas } = curveOf(other, "aeff");
    const y = areas.map((area, bin) => (area !== null && base[bin] ? 100 * (area / base[bin] - 1) : null));
    return { label: methodLabel(grid, "aeff", other.method), colour: other.method, x, y };
  });
}

function panelCurves(grid: Grid, { component, curves, factor = 1 }: Panel, estimate: Estimate): Curve[] {
  const own = estimate.methods.flatMap((answers, rank) =>
    curves.map(({ name, suffix = "" }, index): Curve => {
      const { x, y } = curveOf(answers, name);
      return {
        label: methodLabel(grid, component, answers.method) + suffix,
        colour: answers.method,
        overlaid: rank > 0,
        style: index ? "dashed" : undefined,
        x,
        y: y.map((value) => value && factor * value),
        errors: name === "aeff" && rank === 0 ? curveOf(answers, "aeff_error").y : undefined,
      };
    }),
  );
  return component === "aeff" ? [...templateCurves(estimate), ...own] : own;
}

function cutCurves(grid: Grid, cut: Cut, { methods }: Estimate): Curve[] {
  return methods.flatMap(({ method, cuts: { [cut]: slice } }, rank) => {
    if (!slice) return [];
    const values = cutValues(slice);
    const [x, y] = [drawableEdges(slice.axes[0]), [...values, values[values.length - 1]]];
    return { label: methodLabel(grid, cut, method), colour: method, stepped: true, overlaid: rank > 0, x, y };
  });
}

export interface Panels {
  element: HTMLElement;
  show(estimate: Estimate): void;
  clear(reason: string): void;
  /** The heat map is the largest answer, so it follows at its own pace. */
  followEdisp(place: Place): void;
}

export function energyPanels(grid: Grid): Panels {
  const xRange = energyRange(grid);
  const frame = { xRange, rest: JUST_ABOVE * referenceEnergy(grid) };
  const drawn = [
    ...PANELS.map((panel) => ({ ...panel, curvesOf: (estimate: Estimate) => panelCurves(grid, panel, estimate) })),
    ...CUTS.map((cut) => ({
      ...CUT_PANELS[cut],
      component: cut,
      curvesOf: (estimate: Estimate) => cutCurves(grid, cut, estimate),
    })),
    { ...DIFFERENCE_PANEL, component: "aeff", curvesOf: (estimate: Estimate) => differenceCurves(grid, estimate) },
  ]
    .filter(({ component }) => component in grid.tables)
    .map((panel) => ({ ...panel, chart: energyChart(grid, panel.component, panel) }));

  const element = html("div", { class: "plots" }, ...drawn.map(({ chart }) => chart.element));
  for (const { chart, title } of drawn) chart.element.hidden = title === DIFFERENCE_PANEL.title;
  const { edisp } = grid.tables;
  let followEdisp: Panels["followEdisp"] = () => {};
  if (edisp) {
    const migras = drawableEdges(edisp.axes[1]);
    const range = (): [number, number] => [Math.max(migras[0], 0.2), Math.min(migras[migras.length - 1], 5)];
    const chart = energyChart(grid, "edisp", {
      title: "Energy dispersion",
      y: { label: "μ = reconstructed / true", scale: "log", range },
      formatY: formatNumber,
    });
    drawn.find(({ component }) => component === "edisp")?.chart.element.before(chart.element);
    followEdisp = follow({
      element: chart.element,
      load: (place: Place, signal) =>
        getJson<EdispSlice>(sliceUrl(grid, "edisp", place, { energy_min: xRange[0], energy_max: xRange[1] }), signal),
      show: (slice) => chart.draw({ ...frame, ...dispersionMap(slice, frame.rest) }),
      fail: (problem) => chart.fail(problem),
    });
  }

  return {
    element,
    followEdisp,
    clear: (reason) => drawn.forEach(({ chart }) => chart.clear(reason)),
    show(estimate) {
      const threshold = estimate.methods[0].performance.energy_threshold;
      for (const { chart, component, curvesOf } of drawn) {
        const veiled: [number, number][] = threshold && isTrueEnergy(grid, component) ? [[xRange[0], threshold]] : [];
        const curves = curvesOf(estimate);
        chart.element.hidden = curves.length === 0;
        chart.draw({ ...frame, veiled, curves });
      }
    },
  };
}
