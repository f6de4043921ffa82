// The nodes, their triangulation and the covered region, with the point that can be dragged over them.
import type { Point, Template } from "../../api/common.js";
import type { GridAnswer as Grid } from "../../api/grids.js";
import { fill, html, setAttributes, svg } from "../dom.js";
import { formatPoint, formatShort } from "../format.js";
import { between, clamp, coveredRegion, extentOf, folded, fromCoordinate, unwrapped, vertexOf } from "./geometry.js";
import type { Vertex } from "./geometry.js";
import { mapScale, type Scale } from "./scale.js";

const WIDTH = 320;
const CURVE_STEPS = 12;
/** Within this many pixels a click, or a tap, takes the nearest node's own values. */
const SNAP = { click: 8, tap: 14 };
/** In pixels: a hand that moves less than this is still clicking. */
const STEADY = 4;
const ARROWS: Record<string, [axis: number, pixels: number]> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowUp: [1, -1],
  ArrowDown: [1, 1],
};

type Pixel = [x: number, y: number];

export class GridMap {
  readonly element: HTMLElement;
  private readonly drawing: SVGSVGElement;
  private readonly scales: Scale[];
  private readonly frame: { left: number; right: number; top: number; bottom: number };
  private readonly region = svg("path", { class: "region" });
  private readonly track = svg("path", { class: "track" });
  private readonly trackLabel = svg("text", { class: "track-label" });
  private readonly lit = svg("g", { class: "lit" });
  private readonly marker = svg("g", { class: "marker" }, svg("circle", { r: 8 }), svg("circle", { r: 2.2 }));
  private readonly caption = html("figcaption");
  private point: Point = {};
  private target = "";

  constructor(
    private readonly grid: Grid,
    private readonly move: (changes: Point) => void,
  ) {
    const flat = grid.axes.length === 1;
    const { left, right, top, bottom } = (this.frame = {
      left: flat ? 1 : 42,
      right: WIDTH - 1,
      top: 1,
      bottom: flat ? 84 : 226,
    });
    this.scales = grid.axes.slice(0, 2).map((axis, k) => mapScale(grid, axis, k ? [bottom, top] : [left, right]));
    const box = { x: left, y: top, width: right - left, height: bottom - top };
    const simplices = (grid.simplices ?? []).flatMap((corners) =>
      unwrapped(
        grid.axes,
        corners.map((node) => vertexOf(grid.axes, grid.nodes[node].point)),
      ),
    );
    const nodes = grid.nodes.map(({ point, files }) => {
      const [cx, cy] = this.pixelOf(point);
      const title = svg("title", {}, `${formatPoint(grid, point)}\n${files.join("\n")}`);
      return svg("circle", { class: "node", cx, cy, r: grid.nodes.length > 80 ? 1.8 : 3 }, title);
    });
    this.drawing = svg(
      "svg",
      {
        viewBox: `0 0 ${WIDTH} ${bottom + 36}`,
        tabindex: 0,
        role: "application",
        "aria-label": "Map of the grid's nodes. The arrow keys move the point, with Shift in larger steps.",
      },
      svg("rect", { class: "frame", rx: 6, ...box }),
      ...this.scales.flatMap((scale, k) => this.rulers(scale, k)),
      // A nested drawing clips what crosses the frame.
      svg(
        "svg",
        { ...box, viewBox: Object.values(box).join(" ") },
        this.region,
        svg("path", { class: "mesh", d: simplices.map((corners) => this.outline(corners)).join("") }),
        this.track,
      ),
      ...nodes,
      this.trackLabel,
      this.lit,
      this.marker,
    );
    this.element = html("figure", { class: "map" }, this.drawing, this.caption);
    this.listen();
  }

  private rulers({ axis, ticks, toPixel }: Scale, k: number): SVGElement[] {
    const { left, right, top, bottom } = this.frame;
    const labels = ticks.map((tick) => {
      const at = k
        ? { x: left - 5, y: toPixel(tick) + 3.5, "text-anchor": "end" }
        : { x: toPixel(tick), y: bottom + 15 };
      return svg("text", at, formatShort(tick));
    });
    const place = k
      ? { transform: `translate(9 ${(top + bottom) / 2}) rotate(-90)` }
      : { x: (left + right) / 2, y: bottom + 31 };
    return [...labels, svg("text", place, axis.unit ? `${axis.name} (${axis.unit})` : axis.name)];
  }

  private pixel(values: number[]): Pixel {
    const [x, y = this.frame.bottom - 26] = this.scales.map((scale, k) => scale.toPixel(values[k]));
    return [x, y];
  }

  private pixelOf(point: Point): Pixel {
    return this.pixel(this.scales.map(({ axis }) => folded(axis, point[axis.name])));
  }

  /** Whether the short way between two places leaves the map at one end of a periodic axis. */
  private acrossSeam(a: Pixel, b: Pixel): boolean {
    return this.scales.some(
      ({ axis: { period }, toPixel }, k) =>
        period && Math.abs(a[k] - b[k]) > Math.abs(toPixel(period / 2) - toPixel(0)),
    );
  }

  private outline(corners: Vertex[]): string {
    const pixels = corners.flatMap((corner, index) =>
      Array.from({ length: CURVE_STEPS }, (_, step) => {
        const vertex = between(corner, corners[(index + 1) % corners.length], step / CURVE_STEPS);
        return this.pixel(this.scales.map(({ axis }, k) => fromCoordinate(axis, vertex[k])));
      }),
    );
    return pixels.length ? `M${pixels.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L")}Z` : "";
  }

  private moveTo(pixel: Pixel, snap = 0): void {
    const apart = ({ point }: { point: Point }): number =>
      Math.hypot(...this.scales.map((_, k) => this.pixelOf(point)[k] - pixel[k]));
    const nearest = this.grid.nodes.reduce((a, b) => (apart(b) < apart(a) ? b : a));
    const node = apart(nearest) < snap ? nearest : undefined;
    const values = this.scales.map((scale, k) => node?.point[scale.axis.name] ?? scale.toValue(pixel[k]));
    this.move(Object.fromEntries(this.scales.map(({ axis }, k) => [axis.name, values[k]])));
  }

  private listen(): void {
    const { drawing } = this;
    const pixelAt = ({ clientX, clientY }: PointerEvent): Pixel => {
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(drawing.getScreenCTM()?.inverse());
      return [x, y];
    };
    let pressed: PointerEvent | undefined;
    drawing.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      drawing.setPointerCapture(event.pointerId);
      pressed = event;
      this.moveTo(pixelAt(event), event.pointerType === "touch" ? SNAP.tap : SNAP.click);
    });
    drawing.addEventListener("pointermove", (event) => {
      if (!drawing.hasPointerCapture(event.pointerId)) return;
      if (pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < STEADY) return;
      pressed = undefined;
      this.moveTo(pixelAt(event));
    });
    drawing.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS) || event.altKey || event.metaKey) return;
      const [k, pixels] = ARROWS[event.key];
      const scale = this.scales.at(k);
      if (!scale) return;
      event.preventDefault();
      const pixel = this.pixelOf(this.point)[k] + pixels * (event.shiftKey ? 20 : 3);
      this.move({ [scale.axis.name]: scale.toValue(pixel) });
    });
  }

  private drawRegion(): void {
    const { grid } = this;
    const notes = ["Drag the point; the shaded region is covered."];
    if (grid.axes.length === 1) {
      const [[from, y], [to]] = extentOf(grid, grid.axes[0]).map((value) => this.pixel([value]));
      this.region.setAttribute("d", `M${from},${y - 9}H${to}v18H${from}Z`);
    } else {
      const { outline, exact } = coveredRegion(grid, this.point);
      this.region.setAttribute("d", this.outline(outline));
      const others = grid.axes.slice(2).map(({ name }) => name);
      if (others.length) notes.push(`It is drawn for ${exact ? "this" : "any"} ${others.join(" and ")}.`);
    }
    for (const { axis } of this.scales) {
      const [asked, shown] = [this.point[axis.name], folded(axis, this.point[axis.name])];
      if (asked !== shown) notes.push(`Here ${axis.name} ${asked} lies at ${formatShort(shown)}.`);
    }
    if (this.target) notes.push(`Dotted: the track of ${this.target} in the night below.`);
    this.caption.textContent = notes.join(" ");
  }

  private markerPixel(point: Point): Pixel {
    const { left, right, top, bottom } = this.frame;
    const [x, y] = this.pixelOf(point);
    return [clamp(x || 0, [left, right]), clamp(y || 0, [top, bottom])];
  }

  showPoint(point: Point): void {
    this.point = point;
    this.drawRegion();
    this.marker.setAttribute("transform", `translate(${this.markerPixel(point).join(" ")})`);
  }

  /** Lights up the templates that an answer for `point` used. Those that lie behind one another share a label. */
  showTemplates(templates: Template[], point: Point, outside: boolean): void {
    const places = new Map<string, { pixel: Pixel; weight: number }>();
    for (const template of templates) {
      const pixel = this.pixelOf(template.point);
      const key = pixel.map(Math.round).join();
      places.set(key, { pixel, weight: (places.get(key)?.weight ?? 0) + template.weight });
    }
    const [x, y] = this.markerPixel(point);
    const flat = this.scales.length === 1;
    const marks = [...places.values()].flatMap(({ pixel: [cx, cy], weight }) => {
      const r = 3.5 + 3.5 * Math.sqrt(Math.min(Math.abs(weight), 1));
      // Labels stand on the side away from the point.
      const label = flat
        ? { x: cx + 6 * Math.sign(cx - x), y: cy - 22 }
        : { x: cx + 14 * Math.sign(cx - x), y: cy > y + 1 ? cy + r + 11 : cy - r - 5 };
      return [
        !this.acrossSeam([x, y], [cx, cy]) && svg("line", { x1: x, y1: y, x2: cx, y2: cy }),
        svg("circle", { cx, cy, r }),
        svg("text", label, `${formatShort(Math.round(100 * weight))}%`),
      ];
    });
    fill(this.lit, ...marks);
    this.element.classList.toggle("outside", outside);
  }

  /** A target's way over the map; null where it has no place on it. */
  showTrack(points: (Point | null)[], target: string): void {
    const pixels = points.map((point) => point && this.pixelOf(point));
    const steps = pixels.map((pixel, index) => {
      const before = pixels[index - 1];
      const joined = pixel && before && !this.acrossSeam(before, pixel);
      return pixel ? `${joined ? "L" : "M"}${pixel.join()}` : "";
    });
    const { left, right, top, bottom } = this.frame;
    const seen = pixels.filter(
      (at): at is Pixel => !!at && at[0] >= left && at[0] <= right && at[1] >= top && at[1] <= bottom,
    );
    this.target = this.scales.length > 1 && seen.length ? target : "";
    this.track.setAttribute("d", this.target && steps.join(""));
    // At its left end, which is where it culminates if the first axis is zenith.
    const [x, y] = seen.reduce((a, b) => (b[0] < a[0] ? b : a), [right, top]);
    const leftward = x > (left + right) / 2;
    const place = {
      x: x + (leftward ? -6 : 6),
      y: clamp(y - 5, [top + 34, bottom - 26]),
      "text-anchor": leftward ? "end" : "start",
    };
    setAttributes(this.trackLabel, place).textContent = this.target;
    this.drawRegion();
  }
}
