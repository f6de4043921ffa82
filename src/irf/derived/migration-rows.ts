// An EDISP at one offset as a matrix from true to reconstructed energy.
import { extent, intervalOf } from "../../base/numbers.js";
import { integralsOf, keepsIntegral } from "../integrals.js";
import type { Irf } from "../irf.js";
import { pdfLayout, type PdfLayout } from "../pdf-layout.js";
import { distributionsOf, integralAt, probabilityBelow } from "./distribution.js";
import { tapsAt, type Taps } from "./taps.js";

/**
 * The probability below each migra edge, blended in offset but not normalised, for `count` energy bins from `first`;
 * shape (migra edges, count). The table is read in the order in which it is stored.
 */
function runningSums(
  values: Float32Array,
  layout: PdfLayout,
  offsets: Taps,
  first: number,
  count: number,
): Float64Array {
  const { widths, stride } = layout;
  const sums = new Float64Array((widths.length + 1) * count);
  const [near, far = near] = offsets.cells.map((cell) => cell * stride * widths.length + first);
  const [nearWeight, farWeight = 0] = offsets.weights;
  for (let bin = 0; bin < widths.length; bin++) {
    const [a, b, row, width] = [near + bin * stride, far + bin * stride, bin * count, widths[bin]];
    for (let k = 0; k < count; k++) {
      const density = nearWeight * values[a + k] + farWeight * values[b + k];
      sums[row + count + k] = sums[row + k] + (density > 0 ? density * width : 0);
    }
  }
  return sums;
}

/**
 * `rows` has shape (energies, bins): the probability that a true energy is reconstructed in each bin, all in TeV.
 * `filled` says where the EDISP has a distribution; a filled bin serves as far as the centre of an empty neighbour.
 */
export function migrationRows(
  edisp: Irf,
  offset: number,
  energies: readonly number[],
  edges: readonly number[],
): { rows: Float64Array[]; filled: boolean[] } {
  const [energyAxis, , offsetAxis] = edisp.axes;
  const bins = edges.length - 1;
  const all = new Float64Array(energies.length * bins);
  const rows = energies.map((_, step) => all.subarray(step * bins, (step + 1) * bins));
  const offsets = tapsAt([offsetAxis], [offset]);
  const columns = energies.map((energy) => tapsAt([energyAxis], [energy]));
  const [first, last] = extent(columns.flatMap((taps) => taps?.cells ?? []));
  if (!offsets || first > last) return { rows, filled: energies.map(() => false) };
  const layout = pdfLayout(edisp);
  const [migra, count] = [layout.edges, last - first + 1];
  const top = migra.length - 1;
  const sums = runningSums(edisp.data[0], layout, offsets, first, count);
  const integrals = keepsIntegral(edisp) && integralsOf(edisp);
  let distributionAt: ReturnType<typeof distributionsOf> | undefined;

  /** Gives the probability below a migra. */
  const cumulative = ({ cells, weights }: Taps, energy: number): ((value: number) => number) | undefined => {
    // Beyond the outermost centre a density may fall below 0, so the running sums do not add up.
    if (weights.some((weight) => weight < 0)) {
      const found = (distributionAt ??= distributionsOf(edisp, true))(energy, offset);
      return found && ((value) => found.integral * probabilityBelow(found, value));
    }
    const [a, b] = [cells[0] - first, cells[cells.length - 1] - first];
    const share = cells.length > 1 ? weights[1] : 0;
    const below = (edge: number): number => (1 - share) * sums[edge * count + a] + share * sums[edge * count + b];
    const around = integrals && tapsAt([energyAxis, offsetAxis], [energy, offset]);
    const [total, integral] = [below(top), around ? integralAt(around, (cell) => integrals[cell]) : 1];
    if (!(total > 0)) return undefined;
    return (value) => {
      if (value >= migra[top]) return integral;
      if (value <= migra[0]) return 0;
      const at = intervalOf(migra, value);
      const low = below(at);
      return (integral * (low + ((below(at + 1) - low) * (value - migra[at])) / (migra[at + 1] - migra[at]))) / total;
    };
  };

  const filled = energies.map((energy, step) => {
    const taps = columns[step];
    const below = taps && cumulative(taps, energy);
    if (!below) return false;
    for (let bin = 0, lower = below(edges[0] / energy); bin < bins; bin++) {
      const upper = below(edges[bin + 1] / energy);
      rows[step][bin] = Math.max(upper - lower, 0);
      lower = upper;
    }
    return true;
  });
  return { rows, filled };
}
