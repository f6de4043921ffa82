// Roots and minima of functions of one variable.

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Where `f`, which has one minimum from `low` to `high`, is least: a golden-section search. */
export function minimumOf(f: (x: number) => number, low: number, high: number, tolerance: number): number {
  let left = high - GOLDEN * (high - low);
  let right = low + GOLDEN * (high - low);
  let [atLeft, atRight] = [f(left), f(right)];
  while (high - low > tolerance) {
    if (atLeft <= atRight) {
      high = right;
      right = left;
      atRight = atLeft;
      atLeft = f((left = high - GOLDEN * (high - low)));
    } else {
      low = left;
      left = right;
      atLeft = atRight;
      atRight = f((right = low + GOLDEN * (high - low)));
    }
  }
  return atLeft <= atRight ? left : right;
}

/** Where `f` is 0 between two places at which its signs differ: false position, in its Illinois form. */
export function rootOf(f: (x: number) => number, a: number, b: number, tolerance: number): number {
  let [atA, atB] = [f(a), f(b)];
  for (let step = 0; step < 100 && atB !== 0 && Math.abs(b - a) > tolerance; step++) {
    const next = b - (atB * (b - a)) / (atB - atA);
    const atNext = f(next);
    if (atNext > 0 === atB > 0) atA /= 2;
    else [a, atA] = [b, atB];
    [b, atB] = [next, atNext];
  }
  return b;
}

/** The cubic through (xs, ys) whose slope at each point is that between its neighbours. `at` is the interval of `x`. */
export function cubicAt(xs: ArrayLike<number>, ys: ArrayLike<number>, at: number, x: number): number {
  const [before, after] = [Math.max(at - 1, 0), Math.min(at + 2, xs.length - 1)];
  const width = xs[at + 1] - xs[at];
  const rise = ys[at + 1] - ys[at];
  const first = (width * (ys[at + 1] - ys[before])) / (xs[at + 1] - xs[before]);
  const second = (width * (ys[after] - ys[at])) / (xs[after] - xs[at]);
  const t = (x - xs[at]) / width;
  return ys[at] + t * (rise + (1 - t) * ((1 - t) * (first - rise) - t * (second - rise)));
}
