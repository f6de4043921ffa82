// One plot in its card, with the values under the cursor beneath it.
import uPlot from "uplot";
import type { Problem } from "../api.js";
import { fill, html } from "../dom.js";
import { card } from "../notice.js";
import { colour } from "../theme.js";
import { axisOptions, positive, roundRange, type AxisSpec } from "./axes.js";
import { paintBand } from "./band.js";
import type { ChartSpec, Curve, Drawing } from "./drawing.js";
import { nearestIndex, readingAt } from "./reading.js";

const HEIGHT = 208;
const DASHES: Partial<Record<string, number[]>> = { dashed: [5, 4], dotted: [1.5, 3] };
const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };
const charts = new Set<Chart>();

export function repaintCharts(): void {
  for (const chart of charts) chart.repaint();
}

export function discardCharts(): void {
  for (const chart of charts) chart.discard();
}

function seriesOptions({ colour: name, style, stepped, overlaid }: Curve): uPlot.Series {
  return {
    stroke: () => colour(name),
    width: style === "faint" || overlaid ? 1.1 : style ? 1.5 : 2.2,
    dash: DASHES[style ?? ""]?.map((length) => length * devicePixelRatio),
    paths: stepped ? uPlot.paths.stepped?.({ align: 1 }) : undefined,
    points: { show: false },
  };
}

export class Chart {
  readonly element: HTMLElement;
  private readonly area = html("div", { class: "plot", tabindex: 0, role: "application" });
  private readonly reading = html("div", { class: "reading" });
  private readonly resizing = new ResizeObserver(() => this.plot?.setSize(this.size()));
  private plot?: uPlot;
  private drawing?: Drawing;
  private looks = "";

  constructor(private readonly spec: ChartSpec) {
    this.element = card(spec.title, spec.remark, this.area, this.reading);
    this.area.setAttribute("aria-label", `${spec.title}. The left and right arrow keys read its values.`);
    this.area.addEventListener("keydown", (event) => this.onKey(event));
    this.area.addEventListener("blur", () => this.moveCursor(-10));
    this.area.addEventListener("click", () => this.pick());
    this.resizing.observe(this.area);
    charts.add(this);
  }

  private size(): { width: number; height: number } {
    return { width: this.area.clientWidth, height: HEIGHT };
  }

  /** Takes the plot away, so that old curves cannot pass for new ones. */
  clear(reason: string): void {
    this.plot?.destroy();
    this.plot = this.drawing = undefined;
    fill(this.area, html("p", {}, reason));
    fill(this.reading);
  }

  /** The page's status already says why a point is outside the grid. */
  fail({ title, message, code }: Problem): void {
    this.clear(code === "outside-grid" ? title : `${title}: ${message}`);
  }

  discard(): void {
    this.clear("");
    this.resizing.disconnect();
    charts.delete(this);
  }

  repaint(): void {
    this.plot?.redraw(true, true);
  }

  draw(drawing: Drawing): void {
    // An answer may arrive after its grid was closed.
    if (!charts.has(this)) return;
    const log = this.spec.y.scale === "log";
    const tables = drawing.curves.map(({ x, y }): uPlot.AlignedData => [x, log ? positive(y) : y]);
    if (!drawing.backdrop && !tables.some(([, y]) => Array.from(y).some((value) => value !== null)))
      return this.clear(this.spec.empty ?? "Every bin is empty here. Try another offset or point.");
    const looks = JSON.stringify(drawing.curves.map((curve) => ({ ...curve, x: 0, y: 0, errors: 0 })));
    if (looks !== this.looks) this.clear("");
    [this.drawing, this.looks] = [drawing, looks];
    if (this.plot) this.plot.setData(uPlot.join(tables));
    else this.plot = new uPlot(this.options(drawing.curves), uPlot.join(tables), fill(this.area));
    this.read(this.plot);
  }

  private yRange({ data: [xs, ...series] }: uPlot): [number, number] {
    const { scale, range = (low, high) => roundRange(scale, low, high) } = this.spec.y;
    const known = (keep: (x: number) => boolean): number[] =>
      series.flatMap((ys) => Array.from(ys).filter((y, index): y is number => Number.isFinite(y) && keep(xs[index])));
    const open = known((x) => !this.drawing?.veiled?.some(([from, to]) => x >= from && x < to));
    const values = open.length && scale !== "log" ? open : known(() => true);
    return values.length
      ? range(Math.max(Math.min(...values), this.drawing?.floor ?? -Infinity), Math.max(...values))
      : range(1, 1);
  }

  private options(curves: Curve[]): uPlot.Options {
    const { x, y, group } = this.spec;
    const distr = ({ scale }: AxisSpec): number => (scale === "log" ? 3 : 1);
    return {
      ...this.size(),
      padding: [8, 14, 0, 0],
      legend: { show: false },
      cursor: {
        y: false,
        drag: { x: false, y: false },
        points: { size: 6 },
        sync: { key: group, scales: ["x", null] },
      },
      scales: {
        x: { time: false, distr: distr(x), range: () => this.drawing?.xRange ?? [1, 10] },
        y: { distr: distr(y), dir: y.downward ? -1 : 1, range: (plot) => this.yRange(plot) },
      },
      axes: [axisOptions(x, "x"), axisOptions(y, "y")],
      series: [{}, ...curves.map(seriesOptions)],
      hooks: {
        drawAxes: [(plot) => this.paintBehind(plot)],
        setCursor: [(plot) => this.read(plot)],
      },
    };
  }

  private paintBehind(plot: uPlot): void {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    this.drawing?.backdrop?.(plot);
    for (const curve of this.drawing?.curves ?? []) paintBand(plot, curve);
    ctx.fillStyle = colour("veil");
    for (const range of this.drawing?.veiled ?? []) {
      const [from, to] = range.map((x) => plot.valToPos(x, "x", true));
      ctx.fillRect(from, bbox.top, to - from, bbox.height);
    }
    ctx.restore();
  }

  private cursorX({ cursor: { left = -1 } }: uPlot): number {
    return (left >= 0 ? this.plot?.posToVal(left, "x") : this.drawing?.rest) ?? NaN;
  }

  /** Of the x that is read. */
  private index(plot: uPlot): number {
    return nearestIndex(plot.data[0], this.cursorX(plot), this.spec.x);
  }

  private read(plot: uPlot): void {
    if (!this.drawing || plot !== this.plot) return;
    const { probe } = this.drawing;
    const x = this.cursorX(plot);
    const pointed = this.area.matches(":hover") && (plot.cursor.left ?? -1) >= 0;
    const y = pointed ? plot.posToVal(plot.cursor.top ?? 0, "y") : undefined;
    fill(this.reading, ...(probe ? probe(x, y) : readingAt(x, this.drawing, this.spec)));
  }

  private moveCursor(left: number): void {
    // The third argument, which uPlot's types leave out, passes it on to the plots that share the cursor.
    const plot = this.plot as { setCursor(at: object, hook: boolean, shared: boolean): void } | undefined;
    plot?.setCursor({ left, top: left < 0 ? left : HEIGHT / 3 }, true, true);
  }

  private pick(): void {
    if (this.plot && (this.plot.cursor.left ?? -1) >= 0) this.spec.pick?.(this.index(this.plot));
  }

  private onKey(event: KeyboardEvent): void {
    if (event.key === "Enter") this.pick();
    if (!this.plot || !(event.key in STEPS)) return;
    event.preventDefault();
    const x = this.plot.data[0][this.index(this.plot) + STEPS[event.key]] as number | undefined;
    // A hair to the right, so that rounding cannot put it in the step before.
    if (x !== undefined) this.moveCursor(Math.max(this.plot.valToPos(x, "x"), 0) + 0.01);
  }
}
