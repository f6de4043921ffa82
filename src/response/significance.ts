import { requirePositive, requireThat } from "../irf/derived/checks.js";

export const USUAL_SIGNIFICANCE = 5;
/** What CTAO asks of a detection: so many σ, so many gamma rays, and that they are this share of the background. */
export const USUAL_CRITERIA = { significance: USUAL_SIGNIFICANCE, minEvents: 10, backgroundFraction: 0.05 };

/**
 * Equation 17 of Li & Ma (1983), ApJ 272, 317, negative for a deficit. `alpha` is the ON region's exposure over the
 * OFF regions'. The counts need not be whole, so expected counts give the median significance.
 */
export function liMaSignificance(on: number, off: number, alpha: number): number {
  requirePositive("the ratio of ON to OFF exposure", alpha);
  requireThat(!(on < 0 || off < 0), "counts must be 0 or more");
  const excess = on - alpha * off;
  const total = on + off;
  // Written as ln(1 + x), because for a faint source the two terms nearly cancel.
  const onTerm = on === 0 ? 0 : on * Math.log1p(Math.max(excess / (alpha * total), -1 + Number.EPSILON));
  const offTerm = off === 0 ? 0 : off * Math.log1p(Math.max(-excess / total, -1 + Number.EPSILON));
  return Math.sign(excess) * Math.sqrt(2 * Math.max(onTerm + offTerm, 0));
}

/** Of an excess over a background, both as expected in the ON region. */
export function excessSignificance(excess: number, background: number, alpha: number): number {
  return liMaSignificance(excess + background, background / alpha, alpha);
}

/** The excess that has this significance, by Newton's method on its square, which is convex. */
export function excessFor(significance: number, background: number, alpha: number): number {
  const off = background / alpha;
  let excess = significance * Math.sqrt(background * (1 + alpha)) + significance ** 2 / (2 * Math.log1p(1 / alpha));
  for (let step = 0; step < 50; step++) {
    const slope = 2 * Math.log1p(excess / (alpha * (excess + background + off)));
    const change = (excessSignificance(excess, background, alpha) ** 2 - significance ** 2) / slope;
    excess -= change;
    if (!(Math.abs(change) > 1e-5 * excess)) break;
  }
  return excess;
}
