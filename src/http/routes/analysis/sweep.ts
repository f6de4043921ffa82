// The query parameters of a sweep along one grid axis.
import { TEXT, type QueryOf } from "../../../api/schema.js";
import { IrfError } from "../../../base/errors.js";
import type { Grid } from "../../../grid/grid.js";
import { axisUnit } from "../../../grid/manifest.js";
import { describeAxes } from "../../../grid/point.js";
import type { Point } from "../../../irf/gadf/position.js";
import type { Sweep } from "../../../runs/sweep.js";
import { parseNumber } from "../../values.js";
import { numberList } from "./parameters.js";

const [USUAL_STEPS, MOST_STEPS] = [21, 100];

export const SWEEP_PARAMETERS = {
  sweep_axis: {
    type: "string",
    description: "The grid axis to move along. Default: the first. The other axes are given as usual.",
    examples: ["zenith"],
  },
  sweep_values: numberList(
    TEXT,
    "Its values, in its own unit unless they name one. Default: even steps over all that the grid covers.",
    MOST_STEPS,
  ),
  sweep_steps: {
    type: "integer",
    minimum: 2,
    maximum: MOST_STEPS,
    description: `How many even steps to take, in place of \`sweep_values\`. Default: ${USUAL_STEPS}.`,
  },
} as const;

/** `given` are the conditions that the query names. */
export function readSweep(grid: Grid, query: QueryOf<typeof SWEEP_PARAMETERS>, given: Point): Sweep {
  const { sweep_axis: name = grid.space.axes[0].name, sweep_values: texts, sweep_steps: steps } = query;
  const refuse = (message: string): IrfError => new IrfError("invalid-parameter", message);
  const axis = grid.space.axes.find((one) => one.name === name);
  if (!axis) throw refuse(`sweep_axis must be one of the grid's axes: ${describeAxes(grid)}`);
  if (name in given) throw refuse(`${name} is swept, so leave it out; sweep_values chooses its values`);
  if (texts && steps) throw refuse("give sweep_values or sweep_steps, not both");
  return {
    axis,
    steps: texts?.map((text) => parseNumber("sweep_values", text, axisUnit(axis))) ?? steps ?? USUAL_STEPS,
  };
}
