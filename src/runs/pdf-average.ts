// The mean of PDFs, weighted by exposure. A column is one PDF: `energy + energies * offset`.
import { free } from "../base/free.js";
import { clamp } from "../base/numbers.js";
import { axisCenters, type Axis } from "../irf/axis.js";
import { CLASSES } from "../irf/classes.js";
import { areaCurve } from "../irf/derived/area.js";
import { axisRange } from "../irf/derived/stencil.js";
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

// A grid's axes are the same objects in every estimate.
const knownCenters = new WeakMap<Axis, number[]>();

/** In m² s; shape (energies, offsets). Beyond the AEFF's energies there is no area; beyond its offsets, the outermost holds. */
function exposuresOf(pdf: IrfFrame, columns: number, seconds: number, aeff: Irf | undefined): Float64Array {
  const exposures = new Float64Array(columns);
  if (!aeff) return exposures.fill(seconds);
  const energies = knownCenters.get(pdf.axes[0]) ?? [...axisCenters(pdf.axes[0])];
  knownCenters.set(pdf.axes[0], energies);
  axisCenters(findAxis(pdf, "offset") ?? aeff.axes[1]).forEach((offset, row) => {
    const areas = areaCurve(aeff, energies, clamp(offset, ...axisRange(aeff.axes[1])));
    for (let bin = 0; bin < areas.length; bin++)
      exposures[row * areas.length + bin] = seconds * ((areas[bin] || 0) + LEAST_AREA);
  });
  return exposures;
}

/** Normalised densities, and each column's exposure. */
interface Mixture {
  values: Float32Array;
  totals: Float64Array;
}

/** Blends and parametric PSFs are mixed in the kernels, without a table for each. Tables are summed as they come. */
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

  add(pdf: Irf, seconds: number, aeff: Irf | undefined): void {
    const { frame, layout } = this;
    const exposures = exposuresOf(frame, layout.starts.length, seconds, aeff);
    if (CLASSES[pdf.class].kind === "pdf" || keepsIntegral(frame) || keepsIntegral(pdf))
      this.addTable(CLASSES[pdf.class].kind === "pdf" ? pdf : tabulatePsf(pdf), exposures);
    else if (this.psfs.push(psfTails(pdf, layout.edges, exposures)) >= MOST_WAITING) this.sumWaiting();
  }

  addBlend(blend: ShiftedBlend, seconds: number, aeff: Irf | undefined): void {
    const weights = exposuresOf(this.frame, this.layout.starts.length, seconds, aeff);
    if (this.blends.push({ ...blend, weights }) >= MOST_WAITING) this.sumWaiting();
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
