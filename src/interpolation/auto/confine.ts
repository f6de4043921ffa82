// The limit of `auto` in docs/methods.md, formula (1), which keeps curvature and scaling from overshooting.
import type { Weight } from "../geometry/weights.js";

/**
 * A template with a tenth of the weight bounds the estimate in full. That is most of a cell, and the limit still
 * closes in smoothly, so that no jump arises where a template drops out.
 */
const INFLUENCE_PER_WEIGHT = 10;

/** mᵢ = min(10 wᵢ, 1). */
export function influenceOf(weight: number): number {
  return Math.min(INFLUENCE_PER_WEIGHT * weight, 1);
}

/** (1) Hold `value` between the least and the greatest of f̄ + mᵢ (fᵢ − f̄), where f̄ = Σ wᵢ fᵢ. */
export function confine(value: number, weights: readonly Weight[], values: ArrayLike<number>): number {
  let mean = 0;
  for (let k = 0; k < weights.length; k++) mean += weights[k].weight * values[k];
  let below = 0;
  let above = 0;
  for (let k = 0; k < weights.length; k++) {
    const apart = influenceOf(weights[k].weight) * (values[k] - mean);
    if (apart < below) below = apart;
    if (apart > above) above = apart;
  }
  return value < mean + below ? mean + below : value > mean + above ? mean + above : value;
}
