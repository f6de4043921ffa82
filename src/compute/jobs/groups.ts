// The steps of grouping. Their results hold NaN and typed arrays, so they are V8's serialisation rather than JSON.
import { serialize } from "node:v8";
import { checkpoint } from "../../base/checkpoint.js";
import { writeJson } from "../../base/json-writer.js";
import { isFillCut, type Grid } from "../../grid/grid.js";
import type { Component } from "../../irf/classes.js";
import type { IrfSet } from "../../irf/irf.js";
import { irfJson } from "../../irf/json.js";
import { withoutFill } from "../../grid/grid.js";
import { IrfAverage } from "../../runs/average.js";
import type { FeatureOptions } from "../../groups/features.js";
import { groupFile, type GroupHead } from "../../groups/group-file.js";
import { irfsOfRun, measureRun, type Measurement, type RunInput } from "../../groups/measure.js";
import { faultOf, type Observation } from "../../runs/observation.js";
import type { PlacementOptions } from "../../runs/placement.js";
import type { Job } from "../job.js";
import { safeRangeOf, withNarrowestRange } from "../../groups/safe-range.js";

/** Stands in where runs bring their own IRFs: the engine passes every job a grid, and these then read none of it. */
export const NO_GRID = { id: "", revision: "", components: {} } as Grid;

export type Measured = Measurement | Required<Pick<Observation, "fault">>;

/** Gives a `Measured` for each input. All are measured at the offset of the first. */
export const measureRunsJob: Job<{ inputs: RunInput[]; placement: PlacementOptions; features: FeatureOptions }> = {
  name: "measure-runs",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { inputs, placement, features }) {
    let { offset } = features;
    const measured = inputs.map((input): Measured => {
      checkpoint();
      try {
        const run = irfsOfRun(grid, input, placement, { offset });
        const measurement = measureRun({ ...run, irfs: withoutFill(grid, run.irfs) }, { ...features, offset });
        offset = measurement.offset;
        return measurement;
      } catch (error) {
        return { fault: faultOf(error) };
      }
    });
    return serialize(measured);
  },
};

export interface Averaged {
  irfs: IrfSet;
  seconds: number;
}

export interface AverageParams {
  /** The average of the runs before these. */
  earlier?: Averaged;
  runs: (RunInput & { seconds: number })[];
  components: Component[];
  placement: PlacementOptions;
  /** With the last runs: a file with this head, or a JSON document with these members. */
  finish?: { head: GroupHead } | { json: object };
}

/** Gives an `Averaged`, or what `finish` asks for. */
export const averageRunsJob: Job<AverageParams> = {
  name: "average-runs",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { earlier, runs, components, placement, finish }) {
    const average = new IrfAverage((component, cut) => isFillCut(grid, component, cut));
    const ranges = earlier ? [safeRangeOf(earlier.irfs)] : [];
    if (earlier) average.add(earlier.irfs, earlier.seconds);
    for (const run of runs) {
      checkpoint();
      const { irfs } = irfsOfRun(grid, run, placement);
      ranges.push(safeRangeOf(irfs));
      average.add(Object.fromEntries(components.map((component) => [component, irfs[component]])), run.seconds);
    }
    const irfs = withNarrowestRange(average.result(), ranges);
    if (!finish)
      return serialize({ irfs, seconds: runs.reduce((time, run) => time + run.seconds, earlier?.seconds ?? 0) });
    if ("head" in finish) return groupFile(irfs, finish.head);
    const documents = Object.entries(irfs).map(([component, irf]) => [component, irfJson(irf)] as const);
    return writeJson({ ...finish.json, components: Object.fromEntries(documents) });
  },
};
