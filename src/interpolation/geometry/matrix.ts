/** From the diagonal down, the row with the largest entry in a column. */
function pivotRow(work: ArrayLike<number>, n: number, column: number): number {
  let best = column;
  for (let row = column + 1; row < n; row++)
    if (Math.abs(work[row * n + column]) > Math.abs(work[best * n + column])) best = row;
  return best;
}

/**
 * Invert a row-major n × n matrix by Gauss-Jordan elimination with partial pivoting.
 * The inverse is meaningless where the determinant is 0.
 */
export function invert(matrix: ArrayLike<number>, n: number): { inverse: number[]; determinant: number } {
  // Plain arrays, as a typed one of this size takes longer to allocate than to invert.
  const work: number[] = [];
  const inverse: number[] = [];
  for (let at = 0; at < n * n; at++) {
    work.push(matrix[at]);
    inverse.push(0);
  }
  for (let row = 0; row < n; row++) inverse[row * n + row] = 1;
  let determinant = 1;
  for (let column = 0; column < n; column++) {
    const best = pivotRow(work, n, column);
    const pivot = work[best * n + column];
    if (pivot === 0) return { inverse, determinant: 0 };
    determinant *= best === column ? pivot : -pivot;
    for (const side of [work, inverse]) {
      for (let k = 0; k < n; k++) {
        const value = side[best * n + k];
        side[best * n + k] = side[column * n + k];
        side[column * n + k] = value / pivot;
      }
    }
    for (let row = 0; row < n; row++) {
      const factor = row === column ? 0 : work[row * n + column];
      for (let k = 0; k < n && factor !== 0; k++) {
        work[row * n + k] -= factor * work[column * n + k];
        inverse[row * n + k] -= factor * inverse[column * n + k];
      }
    }
  }
  return { inverse, determinant };
}

/** The determinant of a row-major n × n matrix, which is overwritten. */
export function determinantInPlace(work: Float64Array, n: number): number {
  let determinant = 1;
  for (let column = 0; column < n; column++) {
    const best = pivotRow(work, n, column);
    const pivot = work[best * n + column];
    if (pivot === 0) return 0;
    determinant *= best === column ? pivot : -pivot;
    for (let k = column; k < n; k++) {
      const value = work[best * n + k];
      work[best * n + k] = work[column * n + k];
      work[column * n + k] = value / pivot;
    }
    for (let row = column + 1; row < n; row++)
      for (let k = column + 1; k < n; k++) work[row * n + k] -= work[row * n + column] * work[column * n + k];
  }
  return determinant;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
}

export function difference(a: readonly number[], b: readonly number[]): number[] {
  return a.map((value, k) => value - b[k]);
}

export function distance(a: readonly number[], b: readonly number[]): number {
  let squared = 0;
  for (let k = 0; k < a.length; k++) squared += (a[k] - b[k]) * (a[k] - b[k]);
  return Math.sqrt(squared);
}

/** Take from `vector` its parts along orthonormal directions, and return them. The second pass takes what rounding left. */
export function removeParts(vector: number[], directions: readonly number[][]): number[] {
  const parts = directions.map(() => 0);
  for (let pass = 0; pass < 2; pass++) {
    for (let at = 0; at < directions.length; at++) {
      const part = dot(vector, directions[at]);
      for (let k = 0; k < vector.length; k++) vector[k] -= part * directions[at][k];
      parts[at] += part;
    }
  }
  return parts;
}

/**
 * The indices of well-spread points that span the flat of all, where up to `tolerance` out of it counts as in it.
 * They begin with the first `given`, which are in general position.
 */
export function spanningPoints(points: readonly number[][], tolerance: number, given = 1): number[] {
  const rest = points.map((point) => difference(point, points[0]));
  const chosen = [0];
  while (chosen.length <= points[0].length) {
    const lengths = rest.map((vector) => Math.sqrt(dot(vector, vector)));
    const next =
      chosen.length < given ? chosen.length : lengths.reduce((best, own, at) => (own > lengths[best] ? at : best), 0);
    if (lengths[next] <= tolerance) break;
    const direction = rest[next].map((value) => value / lengths[next]);
    for (const vector of rest) {
      const part = dot(vector, direction);
      for (let k = 0; k < vector.length; k++) vector[k] -= part * direction[k];
    }
    chosen.push(next);
  }
  return chosen;
}

/** As `spanningPoints`, over the coordinates that are not periodic: a node's own copies span the others. */
export function spanningNodes(points: readonly number[][], periodic: readonly boolean[], tolerance: number): number[] {
  return spanningPoints(
    points.map((point) => point.filter((_, k) => !periodic[k])),
    tolerance,
  );
}

/** How many dimensions the points span. */
export function affineRank(points: readonly number[][], periodic: readonly boolean[], tolerance: number): number {
  return spanningNodes(points, periodic, tolerance).length - 1 + periodic.filter(Boolean).length;
}
