// The IRFs of several stretches of time taken together.
import { IrfError } from "../base/errors.js";
import { clamp } from "../base/numbers.js";
import { axisCenters, axisDifference } from "../irf/axis.js";
import { CLASSES, COMPONENTS, type Component } from "../irf/classes.js";
import { axisRange } from "../irf/derived/taps.js";
import { valueAt } from "../irf/derived/value.js";
import { blendKeywords } from "../irf/gadf/keywords.js";
import { integralsOf, keepsIntegral, setIntegrals } from "../irf/integrals.js";
import { findAxis, type Irf, type IrfFrame, type IrfSet, type Keywords } from "../irf/irf.js";
import { normalizeColumns, pdfLayout } from "../irf/pdf-layout.js";
import { tabulatePsf } from "../irf/psf-models.js";

/** In m². Where there is never any area, this leaves a PDF weighted by time. */
const LEAST_AREA = 1e-9;

/** Whether a cut stands for "none was found". */
export type IsFill = (component: Component, cut: number) => boolean;

/** In m², at each of a PDF's columns; shape (energies, offsets). 0 beyond the AEFF's energies. */
function areaAtColumns(aeff: Irf, pdf: Irf): number[] {
  const energies = Array.from(axisCenters(pdf.axes[0]));
  const covered = axisRange(aeff.axes[1]);
  return Array.from(axisCenters(findAxis(pdf, "offset") ?? aeff.axes[1])).flatMap((offset) =>
    energies.map((energy) => valueAt(aeff, [energy, clamp(offset, ...covered)]) || 0),
  );
}

class ComponentAverage {
  private readonly frame: IrfFrame;
  private readonly sums: Float64Array;
  private readonly parts: { keywords: Keywords; seconds: number }[] = [];
  private seconds = 0;
  /** For cuts: each cell's time with a real cut, and the values that stand where there never is one. */
  private readonly cuts?: { seconds: Float64Array; fallback: Float32Array };

  /** For an area or a rate: each cell's time without data. */
  private lostSeconds?: Float64Array;
  /** For PDFs, shape (columns): the exposure in which each is filled, and that times what it holds. */
  private held?: { exposures: Float64Array; totals: Float64Array };

  constructor(
    { data: [values], ...frame }: Irf,
    private readonly isFill: (cut: number) => boolean,
  ) {
    this.frame = frame;
    this.sums = new Float64Array(values.length);
    if (CLASSES[frame.class].kind === "cut") this.cuts = { seconds: new Float64Array(values.length), fallback: values };
  }

  add(irf: Irf, seconds: number, aeff: Irf | undefined, missing: readonly number[] = []): void {
    const { frame, sums, cuts } = this;
    const [values] = irf.data;
    const difference =
      irf.class === frame.class
        ? frame.axes.map((axis, k) => axisDifference(axis, irf.axes[k])).find(Boolean)
        : `class ${frame.class} against ${irf.class}`;
    if (difference) throw new IrfError("invalid-file", `the ${frame.class} tables cannot be averaged: ${difference}`);
    this.parts.push({ keywords: irf.keywords, seconds });
    this.seconds += seconds;
    if (CLASSES[frame.class].kind === "pdf") return this.addPdf(irf, seconds, aeff);
    for (let cell = 0; cell < sums.length; cell++) {
      if (cuts && this.isFill(values[cell])) continue;
      sums[cell] += seconds * values[cell];
      if (cuts) cuts.seconds[cell] += seconds;
    }
    for (const cell of missing) (this.lostSeconds ??= new Float64Array(sums.length))[cell] += seconds;
  }

  private addPdf(pdf: Irf, seconds: number, aeff: Irf | undefined): void {
    const { starts, stride, widths } = pdfLayout(pdf);
    const areas = aeff && areaAtColumns(aeff, pdf);
    const exposures = Float64Array.from(starts, (_, column) => seconds * ((areas?.[column] ?? 1) + LEAST_AREA));
    const [values] = pdf.data;
    const { sums } = this;
    if (keepsIntegral(this.frame)) {
      const held = (this.held ??= { exposures: exposures.map(() => 0), totals: exposures.map(() => 0) });
      integralsOf(pdf).forEach((integral, column) => {
        if (integral > 0) held.exposures[column] += exposures[column];
        held.totals[column] += exposures[column] * integral;
      });
    }
    // In memory order: `stride` columns lie side by side in each bin.
    for (let first = 0, at = 0; first < starts.length; first += stride) {
      for (let bin = 0; bin < widths.length; bin++)
        for (let column = first; column < first + stride; column++, at++) sums[at] += exposures[column] * values[at];
    }
  }

  result(): Irf {
    const { frame, sums, cuts, seconds, lostSeconds, held } = this;
    const values = new Float32Array(sums.length);
    for (let cell = 0; cell < sums.length; cell++) {
      const time = cuts ? cuts.seconds[cell] : seconds - (lostSeconds?.[cell] ?? 0);
      values[cell] = time > 0 ? sums[cell] / time : (cuts?.fallback[cell] ?? 0);
    }
    if (CLASSES[frame.class].kind === "pdf") normalizeColumns(values, pdfLayout(frame));
    if (held)
      setIntegrals(
        { ...frame, data: [values] },
        held.totals.map((total, column) => total / held.exposures[column]),
      );
    const shares = this.parts.map((part) => ({ keywords: part.keywords, weight: part.seconds / seconds }));
    return { ...frame, keywords: blendKeywords(shares), data: [values] };
  }
}

/**
 * A running average, in the memory of one set. AEFF, background and cuts are weighted by time. EDISP and PSF are
 * weighted by exposure, the time times the effective area at each true energy and offset, so that the average
 * predicts the counts of its parts. A mixture of parametric PSFs is none itself, so the PSF becomes a PSF_TABLE.
 */
export class IrfAverage {
  private readonly components = new Map<Component, ComponentAverage>();

  constructor(private readonly isFill: IsFill = (_component, cut) => cut === Infinity) {}

  /**
   * A component must have the same axes in every set. Without an AEFF, PDFs are weighted by time.
   * `missing` names the cells of an area or a rate that are 0 for want of data; they are averaged over the other sets.
   */
  add(irfs: IrfSet, seconds: number, missing?: (component: Component) => readonly number[] | undefined): void {
    if (!(seconds > 0 && seconds < Infinity)) throw new IrfError("invalid-parameter", "a time must be above 0");
    for (const component of COMPONENTS) {
      const irf = component === "psf" && irfs.psf ? tabulatePsf(irfs.psf) : irfs[component];
      if (!irf) continue;
      const average = this.components.get(component) ?? new ComponentAverage(irf, (cut) => this.isFill(component, cut));
      this.components.set(component, average);
      average.add(irf, seconds, irfs.aeff, missing?.(component));
    }
  }

  result(): IrfSet {
    return Object.fromEntries([...this.components].map(([component, average]) => [component, average.result()]));
  }
}
