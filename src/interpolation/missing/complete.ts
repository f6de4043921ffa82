// Stand-ins for an area's or a rate's cells without data, so that blends, thresholds and curvature see whole tables.
// A template goes on from its own nearest value, in the shape that the nearest template with data has there.
// Tables have shape (energies, rows), and NaN marks a cell without data.
import { indices, sum } from "../../base/numbers.js";

/** A slope at the top of a range is taken over this many bins, as single ones are noisy there. */
const SLOPE_BINS = 3;
/** A last bin below this share of what the bins before it lead to was simulated only in part. */
const PART_FILLED = 0.75;
/** The shifts in ln E that are tried for a donor's threshold, least first: up to a factor of 7 either way. */
const SHIFTS = indices(81).map((k) => (k % 2 ? -0.05 : 0.05) * Math.ceil(k / 2));
/** In ln E: so much of a template's start is matched to a donor. */
const MATCHED_SPAN = 2;
/** A shift of 1 in ln E has to gain as much as a misfit of 3% costs, so that noise on a plateau moves nothing. */
const SHIFT_COST = 0.03 ** 2;

/** One row of a template, and that row of the others, nearest first. */
interface Row {
  own: Float32Array;
  others: Float32Array[];
  logEnergy: Float64Array;
}

/** The factor from bin `from` to bin `to` in the nearest template that has both. */
function borrowedStep({ others }: Row, from: number, to: number): number | undefined {
  const donor = others.find((other) => other[from] > 0 && other[to] >= 0);
  return donor && donor[to] / donor[from];
}

/** d ln value / d ln E between two bins; 0 if one of them is not filled. */
function ownSlope({ own, logEnergy }: Row, a: number, b: number): number {
  return own[a] > 0 && own[b] > 0 && a !== b ? Math.log(own[b] / own[a]) / (logEnergy[b] - logEnergy[a]) : 0;
}

/** Between two filled bins: the borrowed shape, tilted to meet both. */
function bridge(row: Row, below: number, above: number): void {
  const { own, logEnergy } = row;
  const shape = [own[below]];
  for (let bin = below; bin < above; bin++) shape.push(shape[bin - below] * (borrowedStep(row, bin, bin + 1) || 1));
  const tilt = Math.log(own[above] / shape[above - below]) / (logEnergy[above] - logEnergy[below]);
  for (let bin = below + 1; bin < above; bin++)
    own[bin] = shape[bin - below] * Math.exp(tilt * (logEnergy[bin] - logEnergy[below]));
}

/** The value to go on from. A range that ends within its last bin leaves that bin low, which says nothing of those above. */
function levelAt(row: Row, last: number): number {
  const { own, logEnergy } = row;
  const ownStep = Math.exp(ownSlope(row, last - 2, last - 1) * (logEnergy[last] - logEnergy[last - 1]));
  const expected = own[last - 1] * Math.min(ownStep, borrowedStep(row, last - 1, last) ?? 0);
  return own[last] < PART_FILLED * expected ? expected : own[last];
}

/** Up from `last`. A donor may still be at its threshold, so the rise is no steeper than the template's own. */
function continueUp(row: Row, last: number, end: number): void {
  const { own, logEnergy } = row;
  let first = Math.max(last - SLOPE_BINS, 0);
  while (!(own[first] > 0)) first++;
  const level = levelAt(row, last);
  const slope = first < last ? Math.log(level / own[first]) / (logEnergy[last] - logEnergy[first]) : 0;
  for (let bin = last + 1, borrowed = level; bin < end; bin++) {
    const step = logEnergy[bin] - logEnergy[bin - 1];
    borrowed *= borrowedStep(row, bin - 1, bin) ?? Math.exp(Math.min(slope, 0) * step);
    own[bin] = Math.min(borrowed, level * Math.exp(Math.max(slope, 0) * (logEnergy[bin] - logEnergy[last])));
  }
}

/** A row read at ln E + shift, as a power law between its bins and beyond its ends. */
function slid(values: Float32Array, logEnergy: Float64Array, shift: number): Float32Array {
  let lower = 0;
  return values.map((_, bin) => {
    const at = logEnergy[bin] + shift;
    while (lower < values.length - 2 && logEnergy[lower + 1] <= at) lower++;
    const share = (at - logEnergy[lower]) / (logEnergy[lower + 1] - logEnergy[lower]);
    return values[lower] === 0 ? 0 : values[lower] * (values[lower + 1] / values[lower]) ** share;
  });
}

/** The nearest donor that has data below `first`, slid along ln E to where its shape best fits the template's start. */
function linedUpDonor({ own, others, logEnergy }: Row, first: number): Float32Array[] {
  const donor = others.find((other) => other[first] > 0 && other[first - 1] >= 0);
  const bins = indices(own.length).filter(
    (bin) => bin >= first && own[bin] > 0 && logEnergy[bin] <= logEnergy[first] + MATCHED_SPAN,
  );
  if (!donor || bins.length < 3) return [];
  let best = { misfit: Infinity, values: donor };
  for (const shift of SHIFTS) {
    if (SHIFT_COST * shift ** 2 >= best.misfit) break;
    const values = slid(donor, logEnergy, shift);
    const logs = bins.map((bin) => Math.log(own[bin] / values[bin]));
    const mean = sum(logs) / logs.length;
    const misfit = sum(logs.map((log) => (log - mean) ** 2)) / logs.length + SHIFT_COST * shift ** 2;
    if (misfit < best.misfit) best = { misfit, values };
  }
  return [best.values];
}

/** Down from `first`. A response only steepens towards its threshold, so it stays below its own power law. */
function continueDown(given: Row, first: number, start: number): void {
  const row = { ...given, others: [...linedUpDonor(given, first), ...given.others] };
  const { own, logEnergy } = row;
  const slope = ownSlope(row, first, first + 1);
  for (let bin = first - 1, borrowed = own[first]; bin >= start; bin--) {
    borrowed *= borrowedStep(row, bin + 1, bin) ?? 0;
    own[bin] = Math.min(borrowed, own[first] * Math.exp(slope * (logEnergy[bin] - logEnergy[first])));
  }
}

function completeRow(row: Row): void {
  const { own } = row;
  for (let start = 0; start < own.length; start++) {
    if (!Number.isNaN(own[start])) continue;
    let end = start;
    while (Number.isNaN(own[end])) own[end++] = 0;
    if (own[start - 1] > 0 && own[end] > 0) bridge(row, start - 1, end);
    else if (own[start - 1] > 0) continueUp(row, start - 1, end);
    else if (own[end] > 0) continueDown(row, end, start);
  }
}

/** For a row without any value: the donor's, times the template's ratio to the donor in the row `near`, if it has one. */
function borrowRow({ own, others }: Row, near: Row | undefined): void {
  own.forEach((value, bin) => {
    if (!Number.isNaN(value)) return;
    const donor = others.findIndex((other) => other[bin] >= 0);
    if (donor < 0) own[bin] = near?.own[bin] ?? 0;
    else if (near && near.others[donor][bin] > 0)
      own[bin] = (others[donor][bin] * near.own[bin]) / near.others[donor][bin];
    else own[bin] = others[donor][bin];
  });
}

/** A finite copy of `table`. `others` are the other templates as they were read, nearest first. */
export function completeTable(
  table: Float32Array,
  others: readonly Float32Array[],
  logEnergy: Float64Array,
): Float32Array {
  const whole = table.slice();
  const energies = logEnergy.length;
  const ofRow = (values: Float32Array, row: number): Float32Array =>
    values.subarray(row * energies, (row + 1) * energies);
  const rowAt = (row: number): Row => ({
    own: ofRow(whole, row),
    others: others.map((other) => ofRow(other, row)),
    logEnergy,
  });
  const filled: number[] = [];
  const blank: number[] = [];
  for (let row = 0; row < table.length / energies; row++) {
    const values = ofRow(table, row);
    const hasValue = values.some((value) => value > 0);
    if (hasValue) filled.push(row);
    if (!values.includes(NaN)) continue;
    if (hasValue) completeRow(rowAt(row));
    else blank.push(row);
  }
  for (const row of blank) {
    const near = filled.reduce((a, b) => (Math.abs(b - row) < Math.abs(a - row) ? b : a), Infinity);
    borrowRow(rowAt(row), near < Infinity ? rowAt(near) : undefined);
  }
  return whole.map((value) => (Number.isFinite(value) ? value : 0));
}
