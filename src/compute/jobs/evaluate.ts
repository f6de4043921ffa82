import type { EvaluationAnswer } from "../../api/analysis.js";
import type { Writable } from "../../api/schema.js";
import { Float32Table, writeJson } from "../../base/json-writer.js";
import { requireComponent } from "../../grid/grid.js";
import { AXIS_UNITS } from "../../irf/axis.js";
import type { Component } from "../../irf/classes.js";
import { evaluateIrf, type Evaluation, type Positions } from "../../irf/derived/evaluate.js";
import { requireIrf } from "../../irf/derived/arf-rmf.js";
import type { Lookup } from "../../irf/derived/value.js";
import { answerSelection } from "../../runs/answer.js";
import type { Job } from "../job.js";
import { selectionCost, type Selection } from "../selection.js";
import { answerIrfs, provenanceWith, significant, writeCsv, type CsvBlock } from "./derived.js";

export interface EvaluateParams {
  selection: Selection;
  component: Component;
  positions: Positions;
  lookup: Lookup;
  format: "json" | "csv";
}

/** What one position costs, counted in table values, and how many an axis that was left out is taken to have. */
const [POSITION_COST, USUAL_LENGTH] = [20, 100];

/** One row for each value; the last axis runs fastest. */
function longColumns({ axes, values }: Evaluation, component: Component): CsvBlock["columns"] {
  const cells = Array.from(values.data, significant);
  const columns = axes.map(
    (axis, k) =>
      [axis.name, cells.map((_, at) => axis.values[Math.floor(at / values.stride[k]) % axis.values.length])] as const,
  );
  return { ...Object.fromEntries(columns), [component]: cells };
}

export const evaluateJob: Job<EvaluateParams> = {
  name: "evaluate",
  module: import.meta.url,
  cost(grid, { selection, component, positions }) {
    const given = Object.values(positions).filter(Boolean);
    const axes = component === "psf" ? 3 : requireComponent(grid, component).frame.axes.length;
    const count = given.reduce((product, { length }) => product * length, USUAL_LENGTH ** (axes - given.length));
    return selectionCost(grid, selection, [component]) + POSITION_COST * count;
  },
  run(grid, { selection, component, positions, lookup, format }) {
    const answer = answerSelection(grid, selection, [component]);
    const irf = requireIrf(answerIrfs(grid, answer), component, "this");
    const evaluation = evaluateIrf(irf, positions, lookup);
    const { axes, unit, values, warnings } = evaluation;
    const { method } = answer.estimates[component] ?? answer;
    const provenance = { ...provenanceWith(answer, warnings), method };
    if (format === "csv") return writeCsv([{ provenance, columns: longColumns(evaluation, component) }]);
    return writeJson({
      ...provenance,
      component,
      class: irf.class,
      lookup,
      shape: values.shape,
      axes: axes.map((axis) => ({ ...axis, unit: AXIS_UNITS[axis.name] })),
      unit,
      values: new Float32Table(values),
    } satisfies Writable<EvaluationAnswer>);
  },
};
