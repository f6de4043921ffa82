// What a request is about, as plain data that jobs take, and the estimates for it.
import { componentsOf, type Grid } from "../grid/grid.js";
import type { Component } from "../irf/classes.js";
import { sizeOf } from "../irf/irf.js";
import type { Selection } from "../runs/placement.js";

export type { Selection };

/** What the exposure weights and a tabulated PSF add to each sample of an average. */
const SAMPLE_COST = 2000;

/** The cost of `answerSelection`, for `Job.cost`. */
export function selectionCost(
  grid: Grid,
  { run }: Selection,
  components: readonly Component[] = componentsOf(grid),
): number {
  const size = components.reduce((cost, component) => cost + sizeOf(grid.components[component]?.frame.axes ?? []), 0);
  return run && run.samples.length > 1 ? run.samples.length * (size + SAMPLE_COST) : size;
}
