import { warning, type Warning } from "../../base/warnings.js";
import { PdfTable } from "../../kernels/pdf.js";

/** A table of PDFs under way, and what the user is to be told of it. */
export class PdfBuilder extends PdfTable {
  /** Columns whose width was extrapolated through zero. */
  invertedColumns = 0;

  result(): { data: Float32Array[]; warnings: Warning[] } {
    const notes: [number, Warning][] = [
      [
        this.cutColumns,
        warning(
          "blend-repaired",
          `negative bins were cut to 0 in ${this.cutColumns} columns, which were then normalised`,
        ),
      ],
      [
        this.invertedColumns,
        warning(
          "blend-repaired",
          `the width of ${this.invertedColumns} columns was extrapolated below 0; their shapes mean nothing`,
        ),
      ],
      [
        this.lostColumns,
        warning("blend-repaired", `${this.lostColumns} columns are empty although a template in use fills them`),
      ],
    ];
    return { data: [this.values()], warnings: notes.flatMap(([count, note]) => (count ? [note] : [])) };
  }
}
