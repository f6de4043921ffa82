import { writeJson } from "../../base/json-writer.js";
import { sum } from "../../base/numbers.js";
import type { Grid } from "../../grid/grid.js";
import type { Component } from "../../irf/classes.js";
import { CURVE_UNITS, performanceOf, THRESHOLD_NAMES, type PerformanceOptions } from "../../irf/derived/performance.js";
import type { Job } from "../job.js";
import { answerSelection, selectionCost, type Selection } from "../selection.js";
import { answerIrfs, provenanceWith, significant, writeCsv, type CsvBlock } from "./derived.js";

export interface PerformanceParams {
  /** One, or the steps of a sweep. */
  selections: Selection[];
  sweep?: { axis: string; values: number[]; warnings: string[] };
  components: Component[];
  options: PerformanceOptions;
  format: "json" | "csv";
}

/** What one energy costs, counted in table values. */
const ENERGY_COST = 200;

function performanceAt(grid: Grid, selection: Selection, { components, options, sweep }: PerformanceParams): CsvBlock {
  const answer = answerSelection(grid, selection, components);
  const { offset, energy, curves, thresholds, warnings } = performanceOf(answerIrfs(grid, answer), options);
  const columns: CsvBlock["columns"] = { offset, energy: options.energy ?? energy.map(significant) };
  for (const [name, values] of Object.entries(curves)) columns[name] = values.map(significant);
  for (const [name, value] of Object.entries(thresholds)) columns[name] = significant(value);
  return { provenance: provenanceWith(answer, [...(sweep?.warnings ?? []), ...warnings]), columns };
}

function unitsOf(columns: CsvBlock["columns"]): Record<string, string> {
  const thresholds = Object.fromEntries(THRESHOLD_NAMES.map((name) => [name, "TeV"]));
  const units = { offset: "deg", energy: "TeV", ...CURVE_UNITS, ...thresholds };
  return Object.fromEntries(Object.entries(units).filter(([name]) => name in columns));
}

/** Every quantity gains a first dimension, the step. */
function sweepJson(steps: CsvBlock[], axis: string, values: number[]): object {
  const { offset, energy, ...quantities } = steps[0].columns;
  const origins = steps.map(({ provenance }) => provenance);
  return {
    grid: origins[0].grid,
    revision: origins[0].revision,
    method: origins[0].method,
    run: origins[0].run,
    warnings: [...new Set(origins.flatMap(({ warnings }) => warnings as string[]))],
    sweep_axis: axis,
    sweep_values: values,
    steps: origins.map(({ point, extrapolated, templates }) => ({ point, extrapolated, templates })),
    offset,
    energy,
    ...Object.fromEntries(Object.keys(quantities).map((name) => [name, steps.map(({ columns }) => columns[name])])),
  };
}

export const performanceJob: Job<PerformanceParams> = {
  name: "performance",
  module: import.meta.url,
  cost: (grid, { selections, components, options }) =>
    sum(selections.map((selection) => selectionCost(grid, selection, components))) +
    selections.length * ENERGY_COST * (options.energy?.length ?? 0),
  run(grid, params) {
    const { selections, sweep, components, format } = params;
    const steps = selections.map((selection) => performanceAt(grid, selection, params));
    if (format === "csv") return writeCsv(steps);
    const [{ provenance, columns }] = steps;
    const document = sweep ? sweepJson(steps, sweep.axis, sweep.values) : { ...provenance, ...columns };
    return writeJson({ ...document, components, units: unitsOf(columns) });
  },
};
