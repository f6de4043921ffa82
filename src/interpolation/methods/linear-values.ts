// Cell-by-cell blends of tables that are not PDFs. All tables of one call have the same flat shape.
import { clamp } from "../../base/numbers.js";
import { kernels } from "../../kernels/compiled.js";
import { Arena, floatsAt, memory } from "../../kernels/memory.js";
import { nearestFilled } from "../nearest-filled.js";
import type { Term } from "./pdf-builder.js";

type Terms = readonly Term<Float32Array>[];

const LEAST_INTEGRAL = 1e-9;

/** Σ w v, but not below `least`. */
export function linearValues(terms: Terms, least = -Infinity): Float32Array {
  const values = new Float32Array(terms[0].table.length);
  for (let cell = 0; cell < values.length; cell++) {
    let value = 0;
    for (let k = 0; k < terms.length; k++) value += terms[k].weight * terms[k].table[cell];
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
export function linearArea(terms: Terms): Float32Array {
  const cells = terms[0].table.length;
  const arena = new Arena();
  const described = arena.reserve(16 * terms.length);
  terms.forEach(({ table, weight }, k) => {
    const logs = arena.put(logArea(table));
    memory.words[described / 4 + 4 * k] = logs;
    memory.doubles[described / 8 + 2 * k + 1] = weight;
  });
  const values = arena.reserve(16 * Math.ceil(cells / 4));
  kernels.blendLogs(values, cells, described, terms.length);
  return floatsAt(values, cells);
}

/**
 * Σ w v over the templates for which `present` holds; NaN where there is none. Once one is
 * missing, negative weights are left out too: an extrapolation's slope needs both its ends.
 */
export function linearWherePresent(terms: Terms, present: (term: number, cell: number) => boolean): Float32Array {
  return new Float32Array(terms[0].table.length).map((_, cell) => {
    const complete = terms.every((_term, k) => present(k, cell));
    let [value, total] = [0, 0];
    terms.forEach(({ table, weight }, k) => {
      if (!complete && !(weight > 0 && present(k, cell))) return;
      value += weight * table[cell];
      total += weight;
    });
    return value / total;
  });
}

/** The integrals of PDFs, shape (energies, offsets). A column that no template fills gets its nearest energy's. */
export function linearIntegrals(terms: Terms, energies: number): Float32Array {
  const blended = linearWherePresent(terms, (k, cell) => terms[k].table[cell] > 0);
  const source = nearestFilled(blended.length, energies, (cell) => !Number.isNaN(blended[cell]));
  // An extrapolation may neither create probability nor lose all of it.
  return blended.map((_, cell) => clamp(blended[source[cell]], LEAST_INTEGRAL, 1));
}

/** Blend the real cuts, and hold them within `range`. Where no template has one, the heaviest template's fill value stands. */
export function linearCuts(
  terms: Terms,
  isFill: (cut: number) => boolean,
  [least, most] = [-Infinity, Infinity],
): Float32Array {
  const heaviest = terms.reduce((a, b) => (b.weight > a.weight ? b : a)).table;
  const blended = linearWherePresent(terms, (k, cell) => !isFill(terms[k].table[cell]));
  return blended.map((cut, cell) => (Number.isNaN(cut) ? heaviest[cell] : clamp(cut, least, most)));
}
