// The area's error on a scale of its own: on the area's four decades, a few per cent are thinner than the line.
import type { PerformanceAnswer as Performance } from "../../api/analysis.js";
import type { GridAnswer as Grid } from "../../api/grids.js";
import type { Query } from "../api.js";
import { html } from "../dom.js";
import { curveOf, energyRange, getCurves, referenceEnergy, type Curves } from "../estimate.js";
import type { FoldContent } from "../fold.js";
import { follow } from "../follow.js";
import { formatEnergy, formatNumber } from "../format.js";
import { optionsQuery } from "../state.js";
import { Chart } from "./chart.js";

/** The axis ends at the least of these factors that holds the band above the threshold. */
const FACTORS = [1.05, 1.2, 1.5, 2, 5];

function rangeFor({ energy, aeff_error: errors, energy_threshold: threshold }: Performance): [number, number] {
  const widest = Math.max(0, ...errors.filter((_, bin) => energy[bin] >= Number(threshold)).map(Number));
  const factor = FACTORS.find((candidate) => candidate > Math.exp(widest)) ?? Math.exp(widest);
  return [1 / factor, factor];
}

export function areaError(grid: Grid): FoldContent {
  let range: [number, number] = [0.5, 2];
  const chart = new Chart({
    title: "True over estimated area",
    remark: "about 68% of true areas lie in the band",
    x: { label: "true energy (TeV)", scale: "log" },
    y: { label: "ratio", scale: "log", range: () => range },
    formatX: formatEnergy,
    formatY: formatNumber,
    group: "energy",
    empty:
      grid.nodes.length > 1
        ? "The error is known only where method and extrapolation are auto, and the area is above 0."
        : "A grid of one node is too small to tell.",
  });
  const xRange = energyRange(grid, "aeff");
  const load = follow({
    element: chart.element,
    load: (query: Query, signal) => getCurves(grid, query, signal),
    show(curves: Curves) {
      const { x, y: errors } = curveOf(curves, "aeff_error");
      const threshold = curves.performance.energy_threshold;
      range = rangeFor(curves.performance);
      chart.draw({
        curves: [
          {
            label: "estimate",
            colour: "auto",
            overlaid: true,
            x,
            y: errors.map((error) => (error === null ? null : 1)),
            errors,
          },
        ],
        xRange,
        veiled: threshold ? [[xRange[0], threshold]] : [],
        rest: referenceEnergy(grid),
      });
    },
    fail: (problem) => chart.fail(problem),
  });
  return {
    element: html("div", { class: "charts at-point" }, chart.element),
    show: (state) => load({ ...state.point, offset: state.offset, components: "aeff", ...optionsQuery(state) }),
    stop: () => load.stop(),
  };
}
