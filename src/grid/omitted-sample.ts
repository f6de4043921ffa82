// The positions that are left out to learn a grid's errors.
import type { Grid } from "./grid.js";
import { omitOutermost, omitPosition, omitSeries, type Omission, type Placement } from "./leave-one-out.js";

/** Of a larger grid, only this many evenly spread positions are left out, so that the first answer stays quick. */
const SAMPLE = 32;

const samples = new WeakMap<Grid, Omission[]>();

/** An estimate stands without its expected error, so whatever fails here only leaves that unknown. */
export function unlessFailing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function sampledPositions({ positions: { length: count } }: Grid): number[] {
  // Golden-ratio steps, because a fixed stride could walk along one face of a lattice.
  const positions = Array.from({ length: Math.min(count, SAMPLE) }, (_, step) =>
    count <= SAMPLE ? step : Math.floor((((step + 1) * 0.6180339887) % 1) * count),
  );
  return [...new Set(positions)];
}

/** Those that the others surround. */
export function omissionsOf(grid: Grid): Omission[] {
  const omissions =
    samples.get(grid) ??
    sampledPositions(grid).flatMap((position) => unlessFailing(() => omitPosition(grid, position)) ?? []);
  samples.set(grid, omissions);
  return omissions;
}

/** Also those that `extrapolation=auto` reaches from the others. Observed runs are left out with their whole series. */
export function placementsOf(grid: Grid): Placement[] {
  const { series } = grid;
  if (series)
    return sampledPositions(grid).flatMap((position) => unlessFailing(() => omitSeries(grid, series, position)) ?? []);
  return sampledPositions(grid).flatMap(
    (position) =>
      omissionsOf(grid).find((omission) => omission.position === position) ??
      unlessFailing(() => omitOutermost(grid, position)) ??
      [],
  );
}
