export const RADIANS_PER_DEGREE = Math.PI / 180;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** A finite decimal number, or undefined. `Number()` alone would take "", "0x10" and "Infinity". */
export function parseDecimal(text: string): number | undefined {
  const value = DECIMAL.test(text.trim()) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** Equal but for a few float32 roundings; `scale` widens the tolerance for values near zero. */
export function nearlyEqual(a: number, b: number, scale = 0): boolean {
  if (!Number.isFinite(a) || !Number.isFinite(b)) return a === b;
  return Math.abs(a - b) <= 2e-6 * Math.max(Math.abs(a), Math.abs(b), scale);
}

/** Drop the noise of binary arithmetic: 90 - 69.69974 is 20.30026. */
export function rounded(value: number, digits = 12): number {
  return Number(value.toPrecision(digits));
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** `value` brought into [0, period). */
export function wrap(value: number, period: number): number {
  const rest = value % period;
  return rest < 0 ? (rest + period) % period : rest;
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function extent(values: Iterable<number>): [min: number, max: number] {
  let [min, max] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return [min, max];
}

/** The i with sorted[i] <= value < sorted[i + 1], held within 0 .. length - 2. */
export function intervalOf(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

export function indices(count: number): number[] {
  const all: number[] = [];
  while (all.length < count) all.push(all.length);
  return all;
}
