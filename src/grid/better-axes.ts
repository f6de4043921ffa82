// Which conditions that the templates state would lower the error as axes.
import { rounded, sum } from "../base/numbers.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { buildSmoothSpace } from "../interpolation/geometry/smooth-space.js";
import { buildSpace } from "../interpolation/geometry/space.js";
import type { IrfSet } from "../irf/irf.js";
import { blendMove } from "./auto.js";
import { countsErrors, type Response } from "./counts-error.js";
import { hasTwins, type Grid } from "./grid.js";
import { omitOutermost, omittedMove, templateAt } from "./leave-one-out.js";
import { MAX_AXES } from "./manifest.js";
import { unlessFailing } from "./omitted-sample.js";

/** A smaller gain, or one on fewer nodes, may be chance. */
const LEAST = { gain: 0.1, nodes: 8 };

export interface BetterAxis {
  name: string;
  axis: GridAxis;
  /** The mean error of counts on left-out nodes, today and with this axis, and how many nodes both reach. */
  error: number;
  error_with: number;
  nodes: number;
  /** The share of the error that goes. */
  gain: number;
  /** For grid.yaml. */
  manifest: string;
}

interface Trial {
  axis: GridAxis;
  grid: Grid;
}

const known = new WeakMap<Grid, Trial[]>();

/** The field's effect goes with the cosine of the azimuth, and with the sine of the angle to it. */
function formsOf(name: string): GridAxis[] {
  if (name === "azimuth")
    return [
      { name, transform: "cos" },
      { name, period: 360 },
    ];
  return [{ name }];
}

/** Only for leaving nodes out, which needs no more than the geometry and the templates. */
function withAxis(grid: Grid, axis: GridAxis, values: readonly number[]): Grid {
  const axes = [...grid.space.axes, axis];
  const places = grid.space.nodes.map((node, position) => [...node, values[position]]);
  const nodes = grid.nodes.map((node, index) => ({ ...node, point: { ...node.point, [axis.name]: values[index] } }));
  return { ...grid, nodes, space: buildSpace(axes, places), smooth: buildSmoothSpace(axes, places) };
}

function trialsOf(grid: Grid): Trial[] {
  const open =
    grid.components.aeff && !hasTwins(grid) && grid.nodes.length > LEAST.nodes && grid.space.axes.length < MAX_AXES;
  const trials =
    known.get(grid) ??
    Object.entries((open && grid.stated) || {})
      .filter(([, values]) => values.length === grid.nodes.length)
      .flatMap(([name, values]) =>
        formsOf(name).flatMap((axis) => unlessFailing(() => ({ axis, grid: withAxis(grid, axis, values) })) ?? []),
      );
  known.set(grid, trials);
  return trials;
}

function countsErrorAt(grid: Grid, position: number): number {
  const placement = omitOutermost(grid, position);
  if (!placement) return NaN;
  const [truth, estimate]: IrfSet[] = [{}, {}];
  for (const component of ["aeff", "edisp"] as const) {
    const found = grid.components[component];
    if (!found) continue;
    truth[component] = templateAt(found, position);
    estimate[component] = {
      ...found.frame,
      data: blendMove(found, omittedMove(grid, found, placement, position)).data,
    };
  }
  return countsErrors(truth as Response, [estimate as Response])[0].counts;
}

/** `auto`'s error of counts at a left-out position: as the grid is, then with each axis that is tried. NaN out of reach. */
export function axisTrialsAt(grid: Grid, position: number): number[] {
  const trials = trialsOf(grid).map((trial) => trial.grid);
  return trials.length
    ? [grid, ...trials].map((tried) => unlessFailing(() => countsErrorAt(tried, position)) ?? NaN)
    : [];
}

function manifestLines(axes: readonly GridAxis[]): string {
  const line = (axis: GridAxis): string =>
    `  - { ${Object.entries(axis)
      .map(([key, value]) => `${key}: ${key === "unit" ? JSON.stringify(value) : value}`)
      .join(", ")} }`;
  return ["axes:", ...axes.map(line)].join("\n");
}

/** The best first, each condition in its best form. `errors` has `axisTrialsAt` for each position. */
export function betterAxes(
  grid: Grid,
  errors = grid.positions.map((_, position) => axisTrialsAt(grid, position)),
): BetterAxis[] {
  const scored = trialsOf(grid).map(({ axis }, trial): BetterAxis => {
    const pairs = errors.map((row) => [row[0], row[trial + 1]]).filter((pair) => pair.every(Number.isFinite));
    const [before, after] = [0, 1].map((side) => sum(pairs.map((pair) => pair[side])) / pairs.length);
    return {
      name: axis.name,
      axis,
      error: rounded(before, 3),
      error_with: rounded(after, 3),
      nodes: pairs.length,
      gain: rounded(1 - after / before, 3),
      manifest: manifestLines([...grid.manifest.axes, axis]),
    };
  });
  const better = scored
    .filter(({ gain, nodes }) => gain >= LEAST.gain && nodes >= LEAST.nodes)
    .sort((a, b) => b.gain - a.gain);
  return better.filter(({ name }, place) => better.findIndex((other) => other.name === name) === place);
}

export function describeBetterAxis({ axis: { name, transform }, error, error_with: after }: BetterAxis): string {
  const [from, to] = [error, after].map((value) => `${rounded(100 * value, 2)}%`);
  return `with ${transform ? `${transform} ` : ""}${name} as an axis, the error of counts on left-out nodes falls from ${from} to ${to}`;
}
