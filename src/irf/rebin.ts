// A component on other axes. While it is mapped, NaN marks what the component does not cover.
import { clamp, indices, intervalOf } from "../base/numbers.js";
import { axisCenters, axisDifference, axisEdges, isEnergy, type Axis } from "./axis.js";
import { CLASSES, type Kind } from "./classes.js";
import { isDensityAxis, onScale } from "./common-axes.js";
import { shapeOf, sizeOf, type Irf } from "./irf.js";
import { coneSolidAngle, integrateColumns, pdfLayout } from "./pdf-layout.js";
import { isFilledPsf, normalizeParametricPsf } from "./psf-models.js";
import { areaRebinner } from "./rebin-area.js";

/** From the values along an old axis to those along a new one. */
type LineMap = (line: Float64Array) => Float64Array;

/** Shares by overlap, in migra or solid angle, which conserves a density's integral. */
function densityMap(from: Axis, to: Axis): LineMap {
  const [old, edges] = [from, to].map((axis) => axisEdges(axis).map(axis.name === "rad" ? coneSolidAngle : Number));
  const parts = indices(to.lo.length).map((bin) =>
    indices(from.lo.length).flatMap((source) => {
      const overlap = Math.min(old[source + 1], edges[bin + 1]) - Math.max(old[source], edges[bin]);
      const share = overlap / (edges[bin + 1] - edges[bin]);
      return share > 1e-5 ? [{ source, share }] : [];
    }),
  );
  return (line) =>
    Float64Array.from(parts, (own) => own.reduce((total, { source, share }) => total + share * line[source], 0));
}

/** For each new bin, the old one that holds its centre; -1 outside. A single old bin also serves the new one that it lies in. */
function holdingBins(from: Axis, to: Axis): number[] {
  const [old, edges] = [from, to].map(axisEdges);
  const [middle] = axisCenters(from);
  return Array.from(axisCenters(to), (center, bin) => {
    if (center >= old[0] && center <= old[old.length - 1]) return intervalOf(old, center);
    return from.lo.length === 1 && middle >= edges[bin] && middle <= edges[bin + 1] ? 0 : -1;
  });
}

/** A cut is applied bin by bin, so it keeps its steps. */
function stepMap(from: Axis, to: Axis): LineMap {
  const holders = holdingBins(from, to);
  return (line) => Float64Array.from(holders, (own) => (own < 0 ? NaN : line[own]));
}

/** Linear between the centres, as a table is read. With `carryOn`, the outer halves of the end bins keep the slope. */
function centerMap(from: Axis, to: Axis, carryOn: boolean): LineMap {
  const [old, centers] = [from, to].map((axis) => axisCenters(axis).map((center) => onScale(axis, center)));
  const stencil = holdingBins(from, to).map((own, bin) => {
    const below = intervalOf(old, centers[bin]);
    const share = (centers[bin] - old[below]) / (old[below + 1] - old[below]);
    return { own, below, share: carryOn ? share : clamp(share, 0, 1) };
  });
  return (line) =>
    Float64Array.from(stencil, ({ own, below, share }) => {
      const value = line[below] + share * (line[below + 1] - line[below]);
      return own < 0 ? NaN : Number.isFinite(value) ? value : line[own];
    });
}

/** Of logarithms. Below a template's first bin nothing was detected, which is a rate of 0. */
function logRateMap(from: Axis, to: Axis): LineMap {
  const map = centerMap(from, to, true);
  const below = Array.from(axisCenters(to), (center) => center < from.lo[0]);
  return (line) => map(line).map((value, bin) => (below[bin] && Number.isNaN(value) ? -Infinity : value));
}

function lineMap(kind: Kind, from: Axis, to: Axis): LineMap {
  if (isDensityAxis(from)) return densityMap(from, to);
  if (kind === "cut") return stepMap(from, to);
  if (kind === "area" && isEnergy(from)) return areaRebinner(from, to);
  return kind === "rate" && isEnergy(from) ? logRateMap(from, to) : centerMap(from, to, false);
}

/** Apply `map` along axis k of a table whose first axis runs fastest; the new axis has `length` bins. */
function mapAxis(values: Float64Array, shape: number[], k: number, length: number, map: LineMap): Float64Array {
  const inner = shape.slice(0, k).reduce((size, bins) => size * bins, 1);
  const mapped = new Float64Array((values.length / shape[k]) * length);
  const line = new Float64Array(shape[k]);
  for (let block = 0; block < values.length / shape[k] / inner; block++) {
    for (let first = 0; first < inner; first++) {
      for (let bin = 0; bin < line.length; bin++) line[bin] = values[first + inner * (bin + shape[k] * block)];
      map(line).forEach((value, bin) => (mapped[first + inner * (bin + length * block)] = value));
    }
  }
  return mapped;
}

/** One column of `irf`, with NaN for what holds nothing. A background falls as a power law, so it comes in logarithms. */
function marked(irf: Irf, column: Float32Array, isFill: (cut: number) => boolean): Float64Array {
  const values = Float64Array.from(column);
  switch (CLASSES[irf.class].kind) {
    case "area":
      return values;
    case "rate":
      return values.map(Math.log);
    case "cut":
      return values.map((cut) => (isFill(cut) ? NaN : cut));
    case "psf-parameters":
      return values.map((value, cell) => (isFilledPsf(irf, cell) ? value : NaN));
    case "pdf": {
      const layout = pdfLayout(irf);
      integrateColumns(column, layout).forEach((total, pdf) => {
        for (let bin = 0; bin < layout.widths.length && !total; bin++)
          values[layout.starts[pdf] + bin * layout.stride] = NaN;
      });
      return values;
    }
  }
}

/**
 * `irf` on other axes. `isFill` marks the cuts that stand for "none". Where `irf` does not reach, an area or a rate is 0
 * below its energies and NaN elsewhere, a PDF is empty and a cut is none.
 */
export function rebinIrf(irf: Irf, axes: Axis[], isFill: (cut: number) => boolean = (cut) => cut === Infinity): Irf {
  const { kind } = CLASSES[irf.class];
  // A RAD_MAX keyword holds at all energies and offsets.
  if (irf.class === "RAD_MAX_2D" && irf.data[0].length === 1 && "RAD_MAX" in irf.keywords)
    return { ...irf, axes, data: [new Float32Array(sizeOf(axes)).fill(irf.data[0][0])] };
  const data = irf.data.map((column) => {
    let values = marked(irf, column, isFill);
    const shape = shapeOf(irf.axes);
    irf.axes.forEach((from, k) => {
      if (!axisDifference(from, axes[k])) return;
      values = mapAxis(values, shape, k, axes[k].lo.length, lineMap(kind, from, axes[k]));
      shape[k] = axes[k].lo.length;
    });
    if (kind === "area" || kind === "rate") return Float32Array.from(values, kind === "rate" ? Math.exp : Number);
    const blank = kind === "cut" ? (column.find(isFill) ?? Infinity) : 0;
    return Float32Array.from(values, (value) => (Number.isNaN(value) ? blank : value));
  });
  const rebinned = { ...irf, axes, data };
  if (kind === "psf-parameters") normalizeParametricPsf(rebinned);
  return rebinned;
}
