import type { PerformanceAnswer, SweepAnswer } from "../../api/analysis.js";
import type { Writable } from "../../api/schema.js";
import { writeJson } from "../../base/json-writer.js";
import { sum } from "../../base/numbers.js";
import { mergeWarnings } from "../../base/warnings.js";
import type { Provenance } from "../../grid/answer.js";
import type { Grid } from "../../grid/grid.js";
import type { Component } from "../../irf/classes.js";
import {
  CURVE_UNITS,
  performanceOf,
  THRESHOLD_NAMES,
  type Performance,
  type PerformanceOptions,
} from "../../irf/derived/performance.js";
import { areaErrorOf } from "../../grid/area-error.js";
import type { SweepPlacement } from "../../runs/sweep.js";
import { answerNear } from "../../runs/answer.js";
import type { Job } from "../job.js";
import { selectionCost, type Selection } from "../selection.js";
import { answerIrfs, provenanceWith, roughly, significant, writeCsv } from "./derived.js";

export interface PerformanceParams {
  /** One, or the steps of a sweep. */
  selections: Selection[];
  sweep?: SweepPlacement["sweep"];
  components: Component[];
  options: PerformanceOptions;
  format: "json" | "csv";
}

/** What one energy costs, counted in table values. */
const ENERGY_COST = 200;

interface Step extends Pick<Performance, "thresholds"> {
  curves: Performance["curves"] & { aeff_error: number[] };
  provenance: Provenance;
  positions: Pick<Writable<PerformanceAnswer>, "offset" | "energy">;
}

function mapValues<From extends object, To>(
  members: From,
  change: (value: Required<From>[keyof From], name: keyof From) => To,
): { [Name in keyof From]: To } {
  const names = Object.keys(members) as (keyof From)[];
  return Object.fromEntries(names.map((name) => [name, change(members[name], name)])) as { [Name in keyof From]: To };
}

function performanceAt(grid: Grid, selection: Selection, { components, options, sweep }: PerformanceParams): Step {
  const answer = answerNear(grid, selection, components, options.offset);
  const { offset, energy, curves, thresholds, warnings } = performanceOf(answerIrfs(grid, answer), options);
  const samples = selection.run?.samples ?? [{ point: selection.point, weight: 1 }];
  const error =
    components.includes("aeff") && !selection.outside ? areaErrorOf(grid, samples, selection) : { warnings: [] };
  const known = error.at?.(energy, offset);
  const errors = curves.aeff.map((area, k) => (area > 0 && known ? roughly(known[k]) : NaN));
  return {
    provenance: provenanceWith(answer, [...(sweep?.warnings ?? []), ...warnings, ...error.warnings]),
    positions: { offset, energy: options.energy ?? energy.map(significant) },
    curves: { ...mapValues(curves, (values) => values.map(significant)), aeff_error: errors },
    thresholds: mapValues(thresholds, significant),
  };
}

function columnsOf({ positions, curves, thresholds }: Step): Step["positions"] & Step["curves"] & Step["thresholds"] {
  return { ...positions, ...curves, ...thresholds };
}

function unitsOf(columns: object): Record<string, string> {
  const thresholds = Object.fromEntries(THRESHOLD_NAMES.map((name) => [name, "TeV"]));
  const units = { offset: "deg", energy: "TeV", ...CURVE_UNITS, aeff_error: "", ...thresholds };
  return Object.fromEntries(Object.entries(units).filter(([name]) => name in columns));
}

/** Every quantity gains a first dimension, the step. */
function sweepJson(
  steps: Step[],
  { axis, values }: SweepPlacement["sweep"],
): Omit<Writable<SweepAnswer>, "components" | "units"> {
  const [{ provenance: first, positions, curves, thresholds }] = steps;
  const origins = steps.map(({ provenance }) => provenance);
  return {
    grid: first.grid,
    revision: first.revision,
    method: first.method,
    run: first.run,
    ...mergeWarnings(origins),
    software_version: first.software_version,
    sweep_axis: axis,
    sweep_values: values,
    steps: origins.map(({ point, extrapolated, templates }) => ({ point, extrapolated, templates })),
    ...positions,
    ...mapValues(curves, (_, name) => steps.map((step) => step.curves[name] ?? [])),
    ...mapValues(thresholds, (_, name) => steps.map((step) => step.thresholds[name])),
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
    if (format === "csv")
      return writeCsv(steps.map((step) => ({ provenance: step.provenance, columns: columnsOf(step) })));
    const columns = columnsOf(steps[0]);
    const legend = { components, units: unitsOf(columns) };
    if (sweep) return writeJson({ ...sweepJson(steps, sweep), ...legend } satisfies Writable<SweepAnswer>);
    return writeJson({ ...steps[0].provenance, ...columns, ...legend } satisfies Writable<PerformanceAnswer>);
  },
};
