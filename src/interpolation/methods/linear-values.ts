// Cell-by-cell blends of tables that are not PDFs. All tables of one call have the same flat shape.
import { clamp } from "../../base/numbers.js";
import { blendLogarithms } from "../../kernels/area.js";
import type { Weighted } from "./weighted.js";

type Templates = readonly Weighted<Float32Array>[];

/** An extrapolated integral stays above 0, which would mean an empty column. */
const LEAST_INTEGRAL = 1e-9;

/** Σ w v, but not below `least`. */
export function linearValues(templates: Templates, least = -Infinity): Float32Array {
  const values = new Float32Array(templates[0].table.length);
  for (let cell = 0; cell < values.length; cell++) {
    let value = 0;
    for (let k = 0; k < templates.length; k++) value += templates[k].weight * templates[k].table[cell];
    values[cell] = Math.max(value, least);
  }
  return values;
}

const logAreas = new WeakMap<Float32Array, Float64Array>();

function logArea(area: Float32Array): Float64Array {
  let logs = logAreas.get(area);
  if (!logs) logAreas.set(area, (logs = Float64Array.from(area, (value) => Math.log2(Math.max(value, 1)))));
  return logs;
}

/** exp(Σ w ln max(A, 1 m²)). The floor keeps an empty bin's logarithm finite; a result at or below it is 0. */
export function linearArea(templates: Templates): Float32Array {
  return blendLogarithms(templates, logArea);
}

/**
 * Σ w v over the templates for which `present` holds; NaN where there is none. Once one is
 * missing, negative weights are left out too: an extrapolation's slope needs both its ends.
 */
export function linearWherePresent(templates: Templates, present: (k: number, cell: number) => boolean): Float32Array {
  const values = new Float32Array(templates[0].table.length);
  for (let cell = 0; cell < values.length; cell++) {
    let complete = true;
    for (let k = 0; complete && k < templates.length; k++) complete = present(k, cell);
    let value = 0;
    let total = 0;
    for (let k = 0; k < templates.length; k++) {
      const { table, weight } = templates[k];
      if (!complete && !(weight > 0 && present(k, cell))) continue;
      value += weight * table[cell];
      total += weight;
    }
    values[cell] = value / total;
  }
  return values;
}

/** The integrals of PDFs, shape (energies, offsets). */
export function linearIntegrals(templates: Templates): Float32Array {
  return linearValues(templates, LEAST_INTEGRAL).map((integral) => Math.min(integral, 1));
}

/** Blend the real cuts, and hold them within `range`. Where no template has one, the heaviest template's fill value stands. */
export function linearCuts(
  templates: Templates,
  isFill: (cut: number) => boolean,
  [least, most] = [-Infinity, Infinity],
): Float32Array {
  const heaviest = templates.reduce((a, b) => (b.weight > a.weight ? b : a)).table;
  const blended = linearWherePresent(templates, (k, cell) => !isFill(templates[k].table[cell]));
  return blended.map((cut, cell) => (Number.isNaN(cut) ? heaviest[cell] : clamp(cut, least, most)));
}
