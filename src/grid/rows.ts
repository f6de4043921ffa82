// A component cut down to some rows of its tables. A row is all energies at one offset, or in one pixel. Every method
// blends each row on its own, by the whole tables' thresholds, so the rows that are kept get the same numbers.
import { LRUCache } from "lru-cache";
import type { Stack } from "../interpolation/stack.js";
import { CLASSES } from "../irf/classes.js";
import { sizeOf, type IrfFrame } from "../irf/irf.js";
import { pdfLayout } from "../irf/pdf-layout.js";
import type { GridComponent } from "./grid.js";

/** What a view holds of its own is a few kB for each of these. */
const NODES_KEPT = 32;

/** `byNode.map(cut)`, but each node is cut when it is first read: a grid may have thousands, and a blend uses a few. */
function cutWhenRead<T extends object>(byNode: readonly T[], cut: (whole: T) => T): T[] {
  const done = new LRUCache<string, T>({ max: NODES_KEPT });
  return new Proxy(byNode as T[], {
    get(target, key): unknown {
      if (typeof key !== "string" || !(Number(key) < target.length)) return Reflect.get(target, key);
      const part = done.get(key) ?? cut(target[Number(key)]);
      done.set(key, part);
      return part;
    },
  });
}

/** The axis along which rows lie furthest apart: the offset, or a BKG_3D's `fov_lat`. */
export function outerAxis({ class: name, axes }: IrfFrame): number {
  return axes.findLastIndex((axis) => axis.name !== CLASSES[name].pdfAxis);
}

/**
 * Only the bins `first` up to `end` of the outer axis, of a PSF, an EDISP or a background. The view shares the
 * templates' memory. Its estimates have no expected error.
 */
export function keepRows(found: GridComponent, first: number, end: number): GridComponent {
  const { stack, auto } = found;
  const outer = outerAxis(found.frame);
  const axes = found.frame.axes.map((axis, k) =>
    k === outer ? { name: axis.name, lo: axis.lo.subarray(first, end), hi: axis.hi.subarray(first, end) } : axis,
  );
  const frame = { ...found.frame, axes };
  const step = sizeOf(axes.slice(0, outer).filter(({ name }) => name !== CLASSES[frame.class].pdfAxis));
  const [from, to, cells] = [first * step, end * step, found.frame.axes[outer].lo.length * step];

  const part = (table: Float32Array): Float32Array => table.subarray(from, to);
  /** Of whole fields that lie one after another. */
  const parts = (fields: Float32Array): Float32Array => {
    if (fields.length <= cells) return part(fields);
    const kept = new Float32Array((fields.length / cells) * (to - from));
    for (let k = 0; k * cells < fields.length; k++) kept.set(part(fields.subarray(k * cells)), k * (to - from));
    return kept;
  };
  const notes = {
    mask: stack.mask && cutWhenRead(stack.mask, (own) => own.subarray(from, to)),
    integrals: stack.integrals && {
      frame: { ...stack.integrals.frame, axes },
      tables: cutWhenRead(stack.integrals.tables, part),
    },
  };
  const cutStack: Stack =
    "tables" in stack
      ? { ...stack, ...notes, tables: cutWhenRead(stack.tables, (columns) => columns.map(part)) }
      : {
          ...stack,
          ...notes,
          layout: pdfLayout(frame),
          pdfs: cutWhenRead(stack.pdfs, (pdf) => ({
            mass: pdf.mass,
            first: pdf.first.subarray(from, to),
            offsets: pdf.offsets.subarray(from, to + 1),
            mean: pdf.mean.subarray(from, to),
            deviation: pdf.deviation.subarray(from, to),
          })),
        };
  const shapes = cutWhenRead(auto.shapes, (shape) => ({
    covered: shape.covered.subarray(from, to),
    logMedian: part(shape.logMedian),
    logWidth: part(shape.logWidth),
  }));
  return {
    ...found,
    frame,
    stack: cutStack,
    auto: { ...auto, shapes, derived: cutWhenRead(auto.derived, parts) },
    curvatures: cutWhenRead(found.curvatures, (curvature) => ({ ...curvature, table: parts(curvature.table) })),
    errorRates: [],
  };
}
