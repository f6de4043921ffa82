// The mean of PDFs, weighted by exposure. A column is one PDF: `energy + energies * offset`.
import { free } from "../base/free.js";
import { clamp } from "../base/numbers.js";
import { axisCenters, type Axis } from "../irf/axis.js";
import { CLASSES } from "../irf/classes.js";
import { axisRange, tapsAt } from "../irf/derived/taps.js";
import { integralsOf, keepsIntegral, setIntegrals } from "../irf/integrals.js";
import { findAxis, sizeOf, type Irf, type IrfFrame } from "../irf/irf.js";
import { normalizeColumns, pdfLayout, type PdfLayout } from "../irf/pdf-layout.js";
import { psfTails, tabulatePsf } from "../irf/psf-models.js";
import { PdfTable, type ShiftedBlend, type WeightedBlend } from "../kernels/pdf.js";
import { tabulateTails, type Tails } from "../kernels/rings.js";

/** In m². Where there is never any area, this leaves a PDF weighted by time. */
const LEAST_AREA = 1e-9;
/** So many parts wait for one pass of the kernels, which bounds the memory of a long run. */
export const MOST_WAITING = 32;

/** How the AEFF's axis `of` is read at another's centres; shape (2, centres). */
interface Resampling {
  of: Axis;
  cells: Int32Array;
  weights: Float64Array;
}

// A grid's axes are the same objects in every estimate.
const resamplings = new WeakMap<Axis, Resampling>();

/** Beyond the AEFF's energies there is no area; beyond its offsets, the outermost holds. */
function resamplingAt(at: Axis, of: Axis): Resampling {
  const known = resamplings.get(at);
  if (known?.of === of) return known;
  const resampling = { of, cells: new Int32Array(2 * at.lo.length), weights: new Float64Array(2 * at.lo.length) };
  axisCenters(at).forEach((center, bin) => {
    const taps = tapsAt([of], [of.name === "offset" ? clamp(center, ...axisRange(of)) : center]);
    resampling.cells.set(taps?.cells ?? [], 2 * bin);
    resampling.weights.set(taps?.weights ?? [], 2 * bin);
  });
  resamplings.set(at, resampling);
  return resampling;
}

/** In m² s; shape (energies, offsets). */
function exposuresOf(pdf: IrfFrame, columns: number, seconds: number, aeff: Irf | undefined): Float64Array {
  const exposures = new Float64Array(columns);
  if (!aeff) return exposures.fill(seconds);
  const [areas] = aeff.data;
  const [energy, offset] = aeff.axes;
  const { cells, weights } = resamplingAt(pdf.axes[0], energy);
  const rows = resamplingAt(findAxis(pdf, "offset") ?? offset, offset);
  const atOffset = new Float64Array(energy.lo.length);
  for (let row = 0, column = 0; row < rows.cells.length; row += 2) {
    const [below, above] = [rows.cells[row] * atOffset.length, rows.cells[row + 1] * atOffset.length];
    for (let bin = 0; bin < atOffset.length; bin++)
      atOffset[bin] = rows.weights[row] * areas[below + bin] + rows.weights[row + 1] * areas[above + bin];
    for (let at = 0; at < cells.length; at += 2) {
      const area = weights[at] * atOffset[cells[at]] + weights[at + 1] * atOffset[cells[at + 1]];
      exposures[column++] = seconds * ((area > 0 ? area : 0) + LEAST_AREA);
    }
  }
  return exposures;
}

/** Normalised densities, and each column's exposure. */
interface Mixture {
  values: Float32Array;
  totals: Float64Array;
}

/** Deferred blends and parametric PSFs are mixed in the kernels, without a table for each. Tables are summed as they come. */
export class PdfAverage {
  /** Columns that a blend left empty although a template fills them. */
  lostColumns = 0;
  private readonly layout: PdfLayout;
  private readonly blends: WeightedBlend[] = [];
  private readonly psfs: Tails[] = [];
  private sums?: Float64Array;
  /** Shape (columns): the exposure in which each is filled, and that times what it holds. */
  private held?: { exposures: Float64Array; totals: Float64Array };

  constructor(private readonly frame: IrfFrame) {
    this.layout = pdfLayout(frame);
  }

  add(pdf: Irf, seconds: number, aeff: Irf | undefined, deferred?: ShiftedBlend): void {
    const { frame, layout, blends, psfs } = this;
    const exposures = exposuresOf(frame, layout.starts.length, seconds, aeff);
    if (deferred) blends.push({ ...deferred, weights: exposures });
    else if (CLASSES[pdf.class].kind === "pdf" || keepsIntegral(frame) || keepsIntegral(pdf))
      this.addTable(CLASSES[pdf.class].kind === "pdf" ? pdf : tabulatePsf(pdf), exposures);
    else psfs.push(psfTails(pdf, layout.edges, exposures));
    if (blends.length + psfs.length >= MOST_WAITING) this.sumWaiting();
  }

  private addTable(pdf: Irf, exposures: Float64Array): void {
    if (keepsIntegral(this.frame)) {
      const held = (this.held ??= { exposures: exposures.map(() => 0), totals: exposures.map(() => 0) });
      integralsOf(pdf).forEach((integral, column) => {
        if (integral > 0) held.exposures[column] += exposures[column];
        held.totals[column] += exposures[column] * integral;
      });
    }
    this.sum({ values: pdf.data[0], totals: exposures });
  }

  private sum({ values, totals }: Mixture): void {
    const { starts, stride, widths } = this.layout;
    const sums = (this.sums ??= new Float64Array(sizeOf(this.frame.axes)));
    // In memory order: `stride` columns lie side by side in each bin.
    for (let first = 0, at = 0; first < starts.length; first += stride) {
      for (let bin = 0; bin < widths.length; bin++)
        for (let column = first; column < first + stride; column++, at++) sums[at] += totals[column] * values[at];
    }
  }

  /** A grid's PDFs are binned or parametric, so only one kind waits. */
  private mixWaiting(): Mixture | undefined {
    const { layout, blends, psfs } = this;
    if (psfs.length) return tabulateTails(psfs, layout);
    if (!blends.length) return undefined;
    const table = new PdfTable(layout, [...new Set(blends.flatMap(({ pdfs }) => pdfs))]);
    const totals = table.mix(blends);
    this.lostColumns = Math.max(this.lostColumns, table.lostColumns);
    return { values: table.values(), totals };
  }

  private sumWaiting(): void {
    const mixture = this.mixWaiting();
    if (!mixture) return;
    this.sum(mixture);
    free(mixture.values);
    this.blends.length = this.psfs.length = 0;
  }

  result(): Float32Array {
    const { frame, layout, held } = this;
    const mixture = !this.sums && this.mixWaiting();
    if (mixture) return mixture.values;
    this.sumWaiting();
    const values = new Float32Array(this.sums ?? []);
    normalizeColumns(values, layout);
    if (held)
      setIntegrals(
        { ...frame, data: [values] },
        held.totals.map((total, column) => total / held.exposures[column]),
      );
    return values;
  }
}
