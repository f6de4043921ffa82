import type { ColumnLayout } from "./columns.js";
import { COLUMN_WORK_BYTES, kernels, MOMENT_BYTES, PART_BYTES, SEGMENT_BYTES } from "./compiled.js";
import { Arena, copyIn, memory, type KernelArray } from "./memory.js";
import { putSources, type PackedPdf, type ShiftedBlend, type WeightedBlend } from "./pdf-sources.js";

export type { PackedPdf, PdfShape, ShiftedBlend, ShiftedPdf, WeightedBlend } from "./pdf-sources.js";

/** The kernels read a column's probabilities in pairs, so one beyond its end. */
const OVERREAD_BYTES = 4;
/** The table is built in windows of at least this many values, which stay in the processor's cache. */
const WINDOW_VALUES = 32_768;

const { add, addMorphed, addQuantiles, cutNegativeBins, finish, quantileFunction, sumQuantiles } = kernels;

/**
 * Builds a table of PDFs, one column at a time, from the columns of `pdfs`, which its methods name by their index k.
 * It works in the kernels' memory, which nothing else may use until the table is complete.
 */
export class PdfTable {
  /** Columns left empty although a template fills them. */
  lostColumns = 0;
  /** Columns in which negative bins were cut to 0. */
  cutColumns = 0;
  private readonly arena = new Arena();
  /** Addresses: of room for each template's probabilities, of the window, and of three lists of quantile segments. */
  private readonly rooms: number[];
  private readonly window: number;
  private readonly segments: number[];
  /** Where each template's probabilities would begin, if those before the window were there too. */
  private readonly sources: number[];
  private readonly windowColumns: number;
  /** The window's first column, and the one after its last. */
  private from = 0;
  private to = 0;
  private table?: Buffer;

  constructor(
    private readonly layout: ColumnLayout,
    private readonly pdfs: readonly PackedPdf[],
  ) {
    const { edges, widths, starts, stride } = layout;
    const bins = widths.length;
    const { arena } = this;
    const work = arena.reserve(COLUMN_WORK_BYTES * (bins + 1));
    this.windowColumns = Math.min(Math.ceil(WINDOW_VALUES / (bins * stride)) * stride, starts.length);
    const windowBytes = 4 * bins * this.windowColumns;
    this.segments = [pdfs.length, pdfs.length, 1].map((columns) => arena.reserve(SEGMENT_BYTES * (columns * bins + 1)));
    this.rooms = pdfs.map(({ mass }) => arena.reserve(Math.min(mass.byteLength, windowBytes) + OVERREAD_BYTES));
    this.sources = [...this.rooms];
    this.window = arena.reserve(windowBytes);
    memory.doubles.set(edges, work / 8);
    memory.doubles.set(widths, work / 8 + bins + 1);
    kernels.begin(work, bins);
  }

  /**
   * Go on to this column; false after the last. Call it for 0, 1, 2, ... until then.
   * A column can be made only of template columns in the same block of `layout.stride`, as those at one offset are.
   */
  enter(column: number): boolean {
    return column < this.to || this.moveWindow();
  }

  /** Build all columns, in place of `enter` and `finish`. The blend's templates are this table's. */
  blendShifted(blend: ShiftedBlend): void {
    const { arena, layout } = this;
    const { templates, nearWidths, stretches } = blend;
    const count = templates.length;
    const sources = putSources(arena, blend, (table) => arena.put(table));
    const further = stretches ? arena.put(stretches) : 0;
    const parts = arena.reserve(2 * PART_BYTES * count);
    const energies = templates[0].bins.share.length;
    kernels.setNearWidths(nearWidths);
    while (this.moveWindow()) {
      const { window, from, to } = this;
      this.sources.forEach((mass, k) => kernels.setPdfMass(sources, k, mass));
      this.lostColumns += kernels.blendColumns(
        window,
        from,
        to,
        layout.stride,
        energies,
        sources,
        count,
        further,
        parts,
      );
    }
  }

  /**
   * Build all columns as the weighted mean of several blends, whose templates are all among this table's.
   * Gives the weight in each column, of the blends that fill it.
   */
  mix(blends: readonly WeightedBlend[]): Float64Array {
    const { arena, layout } = this;
    const copies = new Map<KernelArray, number>();
    const putOnce = (table: KernelArray): number => {
      const address = copies.get(table) ?? arena.put(table);
      copies.set(table, address);
      return address;
    };
    const moments = arena.reserve(MOMENT_BYTES * blends.length);
    const sources = blends.map((blend, index) => {
      const { templates, stretches, weights } = blend;
      const own = putSources(arena, blend, putOnce);
      kernels.setMoment(
        moments,
        index,
        own,
        templates.length,
        stretches ? arena.put(stretches) : 0,
        arena.put(weights),
      );
      return own;
    });
    const partBytes = blends.reduce((bytes, { templates }) => bytes + 2 * PART_BYTES * templates.length, 0);
    const [parts, unmoved] = [arena.reserve(partBytes), arena.reserve(partBytes)];
    const totals = arena.reserve(8 * layout.starts.length);
    const energies = blends[0].templates[0].bins.share.length;
    kernels.setNearWidths(blends[0].nearWidths);
    while (this.moveWindow()) {
      const { window, from, to } = this;
      blends.forEach(({ pdfs }, index) =>
        pdfs.forEach((pdf, k) => kernels.setPdfMass(sources[index], k, this.sources[this.pdfs.indexOf(pdf)])),
      );
      this.lostColumns += kernels.mixColumns(
        window,
        from,
        to,
        layout.stride,
        energies,
        moments,
        blends.length,
        parts,
        unmoved,
        totals,
      );
    }
    return memory.doubles.slice(totals / 8, totals / 8 + layout.starts.length);
  }

  private moveWindow(): boolean {
    const { window, layout } = this;
    this.arena.checkIntact();
    const columnBytes = 4 * layout.widths.length;
    this.table ??= Buffer.allocUnsafeSlow(columnBytes * layout.starts.length);
    memory.bytes.copy(this.table, this.from * columnBytes, window, window + (this.to - this.from) * columnBytes);
    this.from = this.to;
    this.to = Math.min(this.from + this.windowColumns, layout.starts.length);
    memory.bytes.fill(0, window, window + (this.to - this.from) * columnBytes);
    this.pdfs.forEach(({ mass, offsets }, k) => {
      copyIn(mass.subarray(offsets[this.from], offsets[this.to]), this.rooms[k]);
      this.sources[k] = this.rooms[k] - 4 * offsets[this.from];
    });
    return this.from < this.to;
  }

  private source(k: number, column: number): number {
    return this.sources[k] + 4 * this.pdfs[k].offsets[column];
  }

  private count(k: number, column: number): number {
    return this.pdfs[k].offsets[column + 1] - this.pdfs[k].offsets[column];
  }

  /** Add a template's column as it stands. */
  add(k: number, column: number, weight: number): void {
    const count = this.count(k, column);
    if (count) add(this.source(k, column), this.pdfs[k].first[column], count, weight);
  }

  /** Add the density p(a x + b), taken at the bin centres x. */
  addMorphed(k: number, column: number, weight: number, a: number, b: number): void {
    addMorphed(this.source(k, column), this.pdfs[k].first[column], this.count(k, column), weight, a, b);
  }

  /** Make the column the one whose quantile function is Σ weights[k] Qₖ. A template with weight 0 is left out. */
  blendQuantiles(column: number, weights: Float64Array): void {
    const own = this.segments[2];
    let sum = this.segments[0];
    let spare = this.segments[1];
    let end = sum;
    let last = weights.length - 1;
    while (weights[last] === 0) last--;
    for (let k = 0; k <= last; k++) {
      if (weights[k] === 0) continue;
      const source = this.source(k, column);
      const first = this.pdfs[k].first[column];
      const count = this.count(k, column);
      if (end === sum) {
        if (k === last) return add(source, first, count, 1);
        end = quantileFunction(source, first, count, weights[k], sum);
      } else {
        end = sumQuantiles(sum, end, own, quantileFunction(source, first, count, weights[k], own), spare);
        const free = sum;
        sum = spare;
        spare = free;
      }
    }
    addQuantiles(sum, end);
  }

  /** Turn the column over if its sum is negative. */
  makePositive(): void {
    kernels.makePositive();
  }

  /** Cut negative bins, write what was collected as this column, and start the next. False if it is empty. */
  finish(column: number): boolean {
    this.cutColumns += cutNegativeBins();
    const { starts, stride } = this.layout;
    return finish(this.window + 4 * (starts[column] - starts[this.from]), 4 * stride) === 1;
  }

  /** Normalised densities, in the layout's order. */
  values(): Float32Array {
    if (!this.table || this.from < this.layout.starts.length) throw new Error("the table of PDFs is not complete");
    return new Float32Array(this.table.buffer);
  }
}
