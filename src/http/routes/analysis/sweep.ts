// The steps of a sweep along one grid axis.
import type { FastifyRequest } from "fastify";
import { IrfError } from "../../../base/errors.js";
import { indices, rounded } from "../../../base/numbers.js";
import type { Schema } from "../../../base/schema.js";
import { listed } from "../../../base/text.js";
import type { Grid } from "../../../grid/grid.js";
import { axisUnit } from "../../../grid/manifest.js";
import { describeAxes } from "../../../grid/point.js";
import { coverage } from "../../../interpolation/geometry/space.js";
import type { PerformanceParams } from "../../../compute/jobs/performance.js";
import type { Selection } from "../../../compute/selection.js";
import type { GridRoute } from "../../grid-request.js";
import type { PointQuery } from "../../point-query.js";
import { parseNumber, queryReader } from "../../query.js";
import { TEXT } from "../../schemas.js";
import { numberList } from "./parameters.js";

const [USUAL_STEPS, MOST_STEPS] = [21, 100];

export const SWEEP_PARAMETERS: Record<string, Schema> = {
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
};

const readSweep = queryReader<{ sweep_axis?: string; sweep_values?: string[]; sweep_steps?: number }>(SWEEP_PARAMETERS);

function evenSteps(grid: Grid, axis: string, count: number): number[] {
  const period = grid.space.axes.find(({ name }) => name === axis)?.period;
  const [low, high] = period ? [0, period] : coverage(grid.space)[axis];
  const inner = indices(count - 2).map((step) => rounded(low + ((high - low) * (step + 1)) / (count - 1)));
  return [...new Set([low, ...inner, high])];
}

/** Each step is read as a request of its own, so that it gets all that `query` offers and checks. */
export function readSteps<Options>(
  query: PointQuery<Options>,
  grid: Grid,
  request: FastifyRequest<GridRoute>,
): Pick<PerformanceParams, "selections" | "sweep"> & { options: Options } {
  const raw = request.query;
  const asked = readSweep(
    Object.fromEntries(Object.entries(raw).filter(([name]) => Object.hasOwn(SWEEP_PARAMETERS, name))),
  );
  const axis = asked.sweep_axis ?? grid.space.axes[0].name;
  const refuse = (message: string): IrfError => new IrfError("invalid-parameter", message);
  const swept = grid.space.axes.find(({ name }) => name === axis);
  if (!swept) throw refuse(`sweep_axis must be one of the grid's axes: ${describeAxes(grid)}`);
  if (Object.hasOwn(raw, axis)) throw refuse(`${axis} is swept, so leave it out; sweep_values chooses its values`);
  if (asked.sweep_values && asked.sweep_steps) throw refuse("give sweep_values or sweep_steps, not both");

  const steps: { value: number; selection: Selection; options: Options }[] = [];
  const outside = new Map<number, IrfError>();
  let extrapolated = false;
  const listedValues = asked.sweep_values?.map((text) => parseNumber("sweep_values", text, axisUnit(swept)));
  for (const value of listedValues ?? evenSteps(grid, axis, asked.sweep_steps ?? USUAL_STEPS)) {
    try {
      request.query = { ...raw, [axis]: String(value) };
      steps.push({ value, ...query.read(grid, request) });
      extrapolated ||= request.extrapolated;
    } catch (error) {
      // The hull of a grid with several axes need not span this axis everywhere.
      if (asked.sweep_values || !(error instanceof IrfError) || error.code !== "outside-grid") throw error;
      outside.set(value, error);
    } finally {
      request.query = raw;
    }
  }
  if (!steps.length) throw [...outside.values()][0];
  request.extrapolated = extrapolated;
  const warnings = outside.size ? [`left out, as outside the grid: ${axis} ${listed([...outside.keys()])}`] : [];
  return {
    selections: steps.map(({ selection }) => selection),
    sweep: { axis, values: steps.map(({ value }) => value), warnings },
    options: steps[0].options,
  };
}
