import type uPlot from "uplot";
import { colour } from "../theme.js";
import type { Curve } from "./drawing.js";

const OPACITY = 0.22;

/** The curve times and over exp(error). It breaks off where a value or its error is unknown. */
export function paintBand(plot: uPlot, { x, y, errors, colour: name }: Curve): void {
  if (!errors) return;
  const corner = (index: number, sign: number): [number, number] => [
    plot.valToPos(x[index], "x", true),
    plot.valToPos(Number(y[index]) * Math.exp(sign * Number(errors[index])), "y", true),
  ];
  const isKnown = (index: number): boolean => Number(y[index]) > 0 && errors[index] !== null;
  const band = new Path2D();
  for (let index = 1; index < x.length; index++) {
    if (!isKnown(index - 1) || !isKnown(index)) continue;
    band.moveTo(...corner(index - 1, 1));
    for (const next of [corner(index, 1), corner(index, -1), corner(index - 1, -1)]) band.lineTo(...next);
  }
  const { ctx } = plot;
  ctx.save();
  [ctx.fillStyle, ctx.globalAlpha] = [colour(name), OPACITY];
  ctx.fill(band);
  ctx.restore();
}
