// Integrals over energy of what goes much like a power law.

/** In ln E. Three Gauss-Legendre nodes on such a piece are good to (slope × width)⁶ / 2e6: 1e-4 for an index of 10. */
const WIDEST_PIECE = 0.24;
/** In widths, from the middle. */
const OUTER_NODE = Math.sqrt(0.15);

function integratePiece(density: (energy: number) => number, from: number, to: number): number {
  const steps = Math.ceil((to - from) / WIDEST_PIECE);
  const width = (to - from) / steps;
  const ratio = Math.exp(OUTER_NODE * width);
  let total = 0;
  for (let step = 0.5; step < steps; step++) {
    const middle = Math.exp(from + step * width);
    const outer = density(middle / ratio) / ratio + density(middle * ratio) * ratio;
    total += ((8 * density(middle) + 5 * outer) * middle * width) / 18;
  }
  return total;
}

/**
 * ∫ density dE from `low` to `high`. `knots` are the values of ln E at which the density may bend or jump, in any order.
 * Those within `margin` of a limit are taken to be that limit.
 */
export function integrateLog(
  density: (energy: number) => number,
  low: number,
  high: number,
  knots: readonly number[],
  margin = 0,
): number {
  const [first, last] = [Math.log(low), Math.log(high)];
  const inner = knots.filter((knot) => knot > first + margin && knot < last - margin).sort((a, b) => a - b);
  let [total, from] = [0, first];
  for (const to of [...inner, last]) {
    total += integratePiece(density, from, to);
    from = to;
  }
  return total;
}
