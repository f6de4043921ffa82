// The IRFs of several stretches of time taken together.
import { IrfError } from "../base/errors.js";
import { sum } from "../base/numbers.js";
import { axisDifference } from "../irf/axis.js";
import { CLASSES, COMPONENTS, type Component } from "../irf/classes.js";
import { blendKeywords } from "../irf/gadf/keywords.js";
import type { Irf, IrfFrame, IrfSet, Keywords } from "../irf/irf.js";
import { psfTableFrame } from "../irf/psf-models.js";
import type { BlendWork } from "../interpolation/auto/auto.js";
import { PdfAverage } from "./pdf-average.js";
import { ValueAverage } from "./value-average.js";

/** Whether a cut stands for "none was found". */
export type IsFill = (component: Component, cut: number) => boolean;

interface ComponentAverage {
  frame: IrfFrame;
  values: ValueAverage | PdfAverage;
  parts: { keywords: Keywords; seconds: number }[];
}

function averagedFrame(irf: IrfFrame): IrfFrame {
  const { class: name, axes, pointLike, keywords } = irf;
  return CLASSES[name].kind === "psf-parameters" ? psfTableFrame(irf) : { class: name, axes, pointLike, keywords };
}

function requireSameFrame(frame: IrfFrame, other: IrfFrame): void {
  const difference =
    other.class === frame.class
      ? frame.axes.map((axis, k) => axis !== other.axes[k] && axisDifference(axis, other.axes[k])).find(Boolean)
      : `class ${frame.class} against ${other.class}`;
  if (difference) throw new IrfError("invalid-file", `the ${frame.class} tables cannot be averaged: ${difference}`);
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
      const irf = irfs[component];
      if (!irf) continue;
      const values = this.valuesFor(irf, seconds);
      if (values instanceof PdfAverage) values.add(irf, seconds, irfs.aeff);
      else values.add(irf.data[0], seconds, missing?.(component));
    }
  }

  /** In place of a table that has yet to be blended. */
  addWork(frame: IrfFrame, work: BlendWork, seconds: number, aeff?: Irf): void {
    const values = this.valuesFor(frame, seconds);
    if ("pdf" in work) (values as PdfAverage).addBlend(work.pdf, seconds, aeff);
    else (values as ValueAverage).addBlend(work.rate, seconds);
  }

  private valuesFor(own: IrfFrame, seconds: number): ComponentAverage["values"] {
    const frame = averagedFrame(own);
    const { component, kind } = CLASSES[frame.class];
    const average = this.components.get(component) ?? {
      frame,
      values: kind === "pdf" ? new PdfAverage(frame) : new ValueAverage(frame, (cut) => this.isFill(component, cut)),
      parts: [],
    };
    this.components.set(component, average);
    requireSameFrame(average.frame, frame);
    average.parts.push({ keywords: own.keywords, seconds });
    return average.values;
  }

  result(): IrfSet {
    const irfs = [...this.components].map(([component, { frame, values, parts }]): [Component, Irf] => {
      const total = sum(parts.map(({ seconds }) => seconds));
      const shares = parts.map(({ keywords, seconds }) => ({ keywords, weight: seconds / total }));
      return [component, { ...frame, keywords: blendKeywords(shares), data: [values.result()] }];
    });
    return Object.fromEntries(irfs);
  }

  /** After `result`: the columns of a PDF that a blend left empty although a template fills them. */
  lostColumns(component: Component): number {
    const values = this.components.get(component)?.values;
    return values instanceof PdfAverage ? values.lostColumns : 0;
  }
}
