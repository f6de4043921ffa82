// The background beyond the hull, in s⁻¹ MeV⁻¹ sr⁻¹: formula (14) of docs/methods.md. Tables have shape (energies, pixels).
import { lightPool } from "../auto/area.js";
import { buildRate, COSMIC_RAY_INDEX, RATE_SHIFT, rateBlend } from "../auto/rate.js";
import { nearestFilled } from "../nearest-filled.js";
import type { ValueStack } from "../stack.js";
import { shiftedField, smoothTrend, type Move } from "./trend.js";

const knownAcceptances = new WeakMap<Float32Array, Float32Array>();

/** ln(rate / cosmic-ray spectrum). An empty bin has the nearest filled energy's rate, and an empty pixel NaN. */
function logAcceptance(rates: Float32Array, logEnergy: Float64Array): Float32Array {
  const logs =
    knownAcceptances.get(rates) ??
    Float32Array.from(
      nearestFilled(rates.length, logEnergy.length, (cell) => rates[cell] > 0),
      (source, cell) =>
        source < 0 ? NaN : Math.log(rates[source]) + COSMIC_RAY_INDEX * logEnergy[cell % logEnergy.length],
    );
  knownAcceptances.set(rates, logs);
  return logs;
}

/** (14) The hull's templates, lined up to the point as they are inside, with the trend that is left between them. */
export function rateBeyond(move: Move, stack: ValueStack): Float32Array {
  const { model, templates, threshold, airMass } = move;
  const trend = smoothTrend(move, 1, (node) => {
    const own = model.traits[node];
    const logs = logAcceptance(stack.tables[node][0], model.logEnergy);
    const field = shiftedField(logs, model.logEnergy, RATE_SHIFT * (own.threshold - threshold), threshold);
    const scale = Math.log(lightPool(airMass / own.airMass));
    for (let cell = 0; cell < field.length; cell++) field[cell] += scale;
    return field;
  });
  const blended = buildRate(rateBlend(stack, templates, model, threshold, airMass));
  for (let cell = 0; cell < blended.length; cell++) blended[cell] *= Math.exp(trend[cell]);
  return blended;
}
