import { PdfTable } from "../../kernels/pdf.js";

/** A table of PDFs under way, and what the user is to be told of it. */
export class PdfBuilder extends PdfTable {
  /** Columns whose width was extrapolated through zero. */
  invertedColumns = 0;

  result(): { data: Float32Array[]; warnings: string[] } {
    const notes: [number, string][] = [
      [this.cutColumns, `negative bins were cut to 0 in ${this.cutColumns} columns, which were then normalised`],
      [
        this.invertedColumns,
        `the width of ${this.invertedColumns} columns was extrapolated below 0; their shapes mean nothing`,
      ],
      [this.lostColumns, `${this.lostColumns} columns are empty although a template in use fills them`],
    ];
    return { data: [this.values()], warnings: notes.flatMap(([count, note]) => (count ? [note] : [])) };
  }
}
