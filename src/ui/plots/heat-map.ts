// EDISP as a heat map: uPlot draws the axes, and the cells are painted behind them.
import type uPlot from "uplot";
import type { TableAxis } from "../../api/common.js";
import type { TableAnswer } from "../../api/irfs.js";
import { html } from "../dom.js";
import { formatEnergy, formatNumber } from "../format.js";
import { colour } from "../theme.js";
import type { Drawing } from "./chart.js";

/** Shape (energy, migra, 1). */
export type EdispSlice = TableAnswer<[number][]>;

const SHADES = 64;
/** The colours saturate above this share of the columns' peaks: a bin with a single simulated event peaks very high. */
const PEAK_QUANTILE = 0.9;

/** Finite and above 0, for a log axis. */
export function drawableEdges({ edges, centers }: TableAxis): number[] {
  return edges.map((edge, index) => {
    if (edge === null) return centers[index - 1] ** 2 / Number(edges[index - 1]);
    return edge > 0 ? edge : centers[0] ** 2 / Number(edges[1]);
  });
}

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

export function heatMap({ axes, values }: EdispSlice): Pick<Drawing, "curves" | "backdrop" | "probe"> {
  const [energies, migras] = axes.slice(0, 2).map(drawableEdges);
  const peaks = values.map((column) => Math.max(...column.flat())).filter((peak) => peak > 0);
  const top = peaks.sort((a, b) => a - b)[Math.floor(PEAK_QUANTILE * peaks.length)] ?? 1;

  const backdrop = (plot: uPlot): void => {
    const palette = shades();
    const xs = energies.map((edge) => Math.round(plot.valToPos(edge, "x", true)));
    const ys = migras.map((edge) => Math.round(plot.valToPos(edge, "y", true)));
    values.forEach((column, i) =>
      column.forEach(([density], j) => {
        const shade = Math.floor(SHADES * Math.sqrt(density / top));
        if (!(shade > 0)) return;
        plot.ctx.fillStyle = palette[Math.min(shade, SHADES - 1)];
        plot.ctx.fillRect(xs[i], ys[j + 1], xs[i + 1] - xs[i], ys[j] - ys[j + 1]);
      }),
    );
  };

  const probe = (energy: number, migra = 1): Node[] => {
    const [i, j] = [energies.findLastIndex((edge) => edge <= energy), migras.findLastIndex((edge) => edge <= migra)];
    const entry = (label: string, text: string): Node => html("span", {}, label, html("b", {}, text));
    return [
      entry("at ", formatEnergy(axes[0].centers[i])),
      entry("μ ", formatNumber(axes[1].centers[j])),
      entry("dP/dμ ", formatNumber(values[i]?.[j]?.[0])),
      html("span", { title: "The colours follow the square root" }, "0", html("i"), formatNumber(top, 2)),
    ];
  };

  // uPlot's cursor needs a series to step along.
  const { centers } = axes[0];
  return { curves: [{ label: "", colour: "muted", x: centers, y: centers.map(() => null) }], backdrop, probe };
}
