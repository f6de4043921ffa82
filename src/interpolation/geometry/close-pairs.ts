import { indices } from "../../base/numbers.js";

/**
 * For each of the points (n, d), the earlier ones within `tolerances` of it on every axis, ascending. A periodic
 * coordinate lies in [0, 2π). Points are sorted along a direction that no lattice has, so each meets only a few.
 */
export function closeEarlier(
  points: readonly number[][],
  periodic: readonly boolean[],
  tolerances: readonly number[],
): number[][] {
  const slopes = tolerances.map((_, k) => Math.sqrt(k + Math.PI));
  const along = points.map((point) =>
    point.reduce((total, value, k) => total + (slopes[k] * (periodic[k] ? Math.sin(value) : value)) / tolerances[k], 0),
  );
  const window = 1.01 * slopes.reduce((total, slope) => total + slope, 0);
  const close = (a: number[], b: number[]): boolean =>
    a.every((value, k) => {
      const apart = Math.abs(value - b[k]);
      return (periodic[k] ? Math.min(apart, 2 * Math.PI - apart) : apart) <= tolerances[k];
    });
  const order = indices(points.length).sort((a, b) => along[a] - along[b]);
  const found = points.map((): number[] => []);
  order.forEach((a, at) => {
    for (let next = at + 1; next < order.length && along[order[next]] - along[a] <= window; next++) {
      const b = order[next];
      if (close(points[a], points[b])) found[Math.max(a, b)].push(Math.min(a, b));
    }
  });
  return found.map((earlier) => earlier.sort((a, b) => a - b));
}
