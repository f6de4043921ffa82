// Tables as heat maps: uPlot draws the axes, and the cells are painted behind them.
import type uPlot from "uplot";
import type { TableAxis, Values } from "../../api/common.js";
import type { TableAnswer } from "../../api/irfs.js";
import { html } from "../dom.js";
import { formatEnergy, formatNumber, inDegrees, RATE_UNIT, withUnit } from "../format.js";
import { colour } from "../theme.js";
import { drawableEdges } from "./axes.js";
import type { Curve, Drawing } from "./drawing.js";

/** Shape (energy, migra, 1). */
export type EdispSlice = TableAnswer<[number][]>;
type HeatMap = Pick<Drawing, "curves" | "backdrop" | "probe">;

const SHADES = 64;
/** The colours saturate above this share of the columns' peaks: a bin with a single simulated event peaks very high. */
const PEAK_QUANTILE = 0.9;

/** The colour bar's gradient, in steps. */
function shades(): string[] {
  const context = new OffscreenCanvas(SHADES, 1).getContext("2d");
  if (!context) return [];
  const gradient = context.createLinearGradient(0, 0, SHADES, 0);
  [0, 1, 2, 3].forEach((stop) => gradient.addColorStop(stop / 3, colour(`heat-${stop}`)));
  context.fillStyle = gradient;
  context.fillRect(0, 0, SHADES, 1);
  const { data } = context.getImageData(0, 0, SHADES, 1);
  return Array.from({ length: SHADES }, (_, at) => `rgb(${data.slice(4 * at, 4 * at + 3).join()})`);
}

/** `shareAt` gives a cell's place on the colour bar, from 0 to 1. */
function paintCells(plot: uPlot, [xEdges, yEdges]: number[][], shareAt: (i: number, j: number) => number): void {
  const palette = shades();
  const xs = xEdges.map((edge) => Math.round(plot.valToPos(edge, "x", true)));
  const ys = yEdges.map((edge) => Math.round(plot.valToPos(edge, "y", true)));
  for (let i = 0; i < xs.length - 1; i++)
    for (let j = 0; j < ys.length - 1; j++) {
      const shade = Math.floor(SHADES * shareAt(i, j));
      if (!(shade > 0)) continue;
      plot.ctx.fillStyle = palette[Math.min(shade, SHADES - 1)];
      plot.ctx.fillRect(xs[i], ys[j + 1], xs[i + 1] - xs[i], ys[j] - ys[j + 1]);
    }
}

const binOf = (edges: number[], value: number): number => edges.findLastIndex((edge) => edge <= value);
const entry = (label: string, text: string): Node => html("span", {}, label, html("b", {}, text));
const colourBar = (top: number, title: string): Node => html("span", { title }, "0", html("i"), formatNumber(top, 2));
/** uPlot's cursor needs a series to step along. */
const stepsAlong = (x: number[]): Curve[] => [{ label: "", colour: "muted", x, y: x.map(() => null) }];

/** `rest` is the energy that is read while no cursor is on the plot. */
export function dispersionMap({ axes, values }: EdispSlice, rest: number): HeatMap {
  const [energies, migras] = axes.slice(0, 2).map(drawableEdges);
  const peaks = values.map((column) => Math.max(...column.flat())).filter((peak) => peak > 0);
  const top = peaks.sort((a, b) => a - b)[Math.floor(PEAK_QUANTILE * peaks.length)] ?? 1;
  return {
    curves: stepsAlong(axes[0].centers),
    backdrop: (plot) => paintCells(plot, [energies, migras], (i, j) => Math.sqrt(values[i][j][0] / top)),
    probe(energy, migra = 1) {
      const [i, j] = [binOf(energies, energy), binOf(migras, migra)];
      return [
        entry("at ", formatEnergy(energy === rest ? rest : axes[0].centers[i])),
        entry("μ ", formatNumber(axes[1].centers[j])),
        entry("dP/dμ ", formatNumber(values[i]?.[j]?.[0])),
        colourBar(top, "The colours follow the square root"),
      ];
    },
  };
}

/** `rates` has the shape of `axes`: (fov_lon, fov_lat). */
export function fieldMap(axes: TableAxis[], rates: Values[], at: { energy: number; offset: number }): HeatMap {
  const edges = axes.map((axis) => axis.edges.map(Number));
  const top = Math.max(...rates.map((column) => Math.max(...column.map(Number))));
  return {
    curves: stepsAlong(axes[0].centers),
    backdrop(plot) {
      paintCells(plot, edges, (i, j) => Number(rates[i][j]) / top);
      const [[x, right], [y, upper]] = ["x", "y"].map((key) => [0, at.offset].map((v) => plot.valToPos(v, key, true)));
      const { ctx } = plot;
      [ctx.strokeStyle, ctx.lineWidth] = [colour("linear"), 1.2 * devicePixelRatio];
      ctx.beginPath();
      ctx.ellipse(x, y, Math.abs(right - x), Math.abs(upper - y), 0, 0, 2 * Math.PI);
      ctx.stroke();
    },
    probe(lon, lat = 0) {
      const [i, j] = [binOf(edges[0], lon), binOf(edges[1], lat)];
      return [
        entry("at ", `${inDegrees(axes[0].centers[i])}, ${inDegrees(axes[1].centers[j])}`),
        entry(`${formatEnergy(at.energy)}: `, withUnit(rates[i]?.[j], RATE_UNIT)),
        colourBar(top, "The colours are linear"),
        html("span", { "data-colour": "linear" }, "offset"),
      ];
    },
  };
}
