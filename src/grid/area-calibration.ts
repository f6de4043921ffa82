// The size of the area's error, set so that it holds 68% of the bins of the grid's own nodes when they are left out.
import { sum } from "../base/numbers.js";
import { areaScatter } from "../interpolation/beyond/area-error.js";
import { rowPeaks } from "../irf/row-peaks.js";
import { blendMove } from "./auto.js";
import { requireComponent, type Grid } from "./grid.js";
import { omittedMove, templateAt, type Placement } from "./leave-one-out.js";
import { withoutGaps } from "./missing.js";
import { placementsOf, unlessFailing } from "./omitted-sample.js";

/** The share of a Gaussian within ±1σ. */
const COVERAGE = 0.68;
/** Of an offset's peak: the bins that count, as in the validation's measure. */
export const LEAST_AREA = 0.01;
/** In ln. Smaller errors are rounding, in the estimate as in its error. */
const LEAST_ERROR = 1e-4;
/** In ln E: the width of the Gaussian over which the floor is found. */
const FLOOR_SMOOTHING = 0.5;

/** One bin of a left-out node. `error` and `scatter` are in ln. */
interface Miss {
  energy: number;
  error: number;
  scatter: number;
}

function missesAt(grid: Grid, placement: Placement): Miss[] {
  const found = requireComponent(grid, "aeff");
  const [[node], energies] = [grid.positions[placement.position], found.auto.logEnergy.length];
  const move = omittedMove(grid, found, placement, node);
  const { data, gaps } = blendMove(found, move);
  const [truth] = withoutGaps(templateAt(found, node), gaps).data;
  const [peaks, scatter] = [rowPeaks(truth, energies), areaScatter(move, data[0])];
  return [...truth].flatMap((area, cell) => {
    const error = Math.abs(Math.log(data[0][cell] / area));
    const counts = area >= LEAST_AREA * peaks[cell] && Number.isFinite(error);
    return counts ? { energy: cell % energies, error, scatter: scatter[cell] } : [];
  });
}

/** ln of the factor that would make the scatter hold `COVERAGE` of a node's bins. */
function logFactor(misses: readonly Miss[]): number {
  const ratios = misses.map(({ error, scatter }) => (error + LEAST_ERROR) / (scatter + LEAST_ERROR));
  return Math.log(ratios.sort((a, b) => a - b)[Math.floor(COVERAGE * ratios.length)]);
}

/** In ln, for each energy bin: what has to be added in quadrature to hold `COVERAGE` of the bins around it. */
function floorsFor(
  nodes: readonly { misses: Miss[]; weight: number }[],
  factor: number,
  logEnergy: Float64Array,
): number[] {
  const needs = nodes
    .flatMap(({ misses, weight }) =>
      misses.map(({ energy, error, scatter }) => ({
        energy,
        weight,
        variance: Math.max(error ** 2 - (factor * scatter) ** 2, 0),
      })),
    )
    .sort((a, b) => a.variance - b.variance);
  return [...logEnergy].map((centre) => {
    // The tail lets a bin that no node has take the floor of all.
    const near = logEnergy.map((other) => Math.exp(-0.5 * ((other - centre) / FLOOR_SMOOTHING) ** 2) + 1e-9);
    let left = COVERAGE * sum(needs.map(({ energy, weight }) => weight * near[energy]));
    return Math.sqrt(needs.find(({ energy, weight }) => (left -= weight * near[energy]) <= 0)?.variance ?? 0);
  });
}

function calibrate(grid: Grid, known: Float64Array): void {
  const { series } = grid;
  const nodes = placementsOf(grid)
    .map((placement) => ({
      position: placement.position,
      misses: unlessFailing(() => missesAt(grid, placement)) ?? [],
    }))
    .filter(({ misses }) => misses.length);
  // As if one more node had given k = 1, so that a single odd one does not decide.
  let factor = Math.exp(sum(nodes.map(({ misses }) => logFactor(misses))) / (nodes.length + 1));
  if (series && nodes.length) {
    // Runs that agree may all be off alike, so their disagreement gets a quarter of the variance at most.
    factor = Math.min(factor / 2, 1);
    // A long series tells more than one run, but not as much as its runs would apart.
    const sizeOf = (position: number): number =>
      nodes.filter((other) => series[other.position] === series[position]).length;
    const weighted = nodes.map(({ position, misses }) => ({ misses, weight: sizeOf(position) ** -0.5 }));
    known.set(floorsFor(weighted, factor, requireComponent(grid, "aeff").auto.logEnergy), 2);
  }
  known[1] = nodes.length;
  // It is the mark for other threads, so it comes last.
  known[0] = factor;
}

/** The grid's factor k, how many left-out nodes it rests on, and the floor in ln by energy. Worked out once for all threads. */
export function areaCalibration(grid: Grid): { factor: number; nodes: number; floor: Float64Array } {
  const known = grid.areaCalibration;
  if (known[0] === 0) calibrate(grid, known);
  return { factor: known[0], nodes: known[1], floor: known.subarray(2) };
}
