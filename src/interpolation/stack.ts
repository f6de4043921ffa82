// One component's tables at all nodes.
import { nearlyEqual } from "../base/numbers.js";
import type { IrfClass } from "../irf/classes.js";
import type { IrfFrame } from "../irf/irf.js";
import type { PdfLayout } from "../irf/pdf-layout.js";
import type { Mask } from "./missing/mask.js";
import type { SparsePdf } from "./sparse-pdf.js";

interface StackNotes {
  /** Set if any template holds stand-ins. A blend with it gives only what was simulated, and one without is whole. */
  mask?: Mask;
  /** Where PDFs keep their integrals: by node, shape (columns). The tables are normalised. */
  integrals?: { frame: IrfFrame; tables: Float32Array[] };
}

/** Binned PDFs, one for each node. */
export interface PdfStack extends StackNotes {
  layout: PdfLayout;
  pdfs: SparsePdf[];
}

/** Any other class: for each node, its columns. */
export interface ValueStack extends StackNotes {
  class: IrfClass;
  tables: Float32Array[][];
  /** The finite value that stands for "no cut was found". */
  fill?: number;
}

export type Stack = PdfStack | ValueStack;

export function isFillValue({ fill }: Pick<ValueStack, "fill">, cut: number): boolean {
  return cut === Infinity || (fill !== undefined && nearlyEqual(cut, fill));
}
