// The values of a plot's curves at one x, in words.
import { html, type Child } from "../dom.js";
import { formatLogError } from "../format.js";
import type { AxisSpec } from "./axes.js";
import type { ChartSpec, Curve, Drawing } from "./drawing.js";

export function nearestIndex(xs: ArrayLike<number>, x: number, { scale }: AxisSpec): number {
  const warp = scale === "log" ? Math.log : Number;
  const distances = Array.from(xs, (value) => Math.abs(warp(value) - warp(x)));
  return distances.indexOf(Math.min(...distances));
}

const entry = (
  { label, colour, style }: Pick<Curve, "label" | "colour" | "style">,
  text: string,
  look: string | undefined = style,
): Node => html("span", { "data-colour": colour, class: look }, `${label} `, html("b", {}, text));

export function readingAt(x: number, { curves, binAt }: Drawing, { x: axis, formatX, formatY }: ChartSpec): Child[] {
  const bin = binAt?.(x);
  const indexIn = ({ stepped, x: xs }: Curve): number =>
    bin?.index ?? (stepped ? xs.findLastIndex((edge) => edge <= x) : nearestIndex(xs, x, axis));
  const valueOf = (curve: Curve): number | null => curve.y[indexIn(curve)] ?? null;
  function errorEntry(curve: Curve): Child {
    const error = curve.errors?.[indexIn(curve)];
    return (
      typeof error === "number" && entry({ label: "68% error", colour: curve.colour }, formatLogError(error), "band")
    );
  }
  const listed = curves.filter(({ label, style }) => label && style !== "faint");
  const faint = curves.filter(({ style }) => style === "faint");
  const range = [Math.min, Math.max].map((end) => formatY(end(...faint.map((curve) => valueOf(curve) ?? NaN))));
  const [first] = listed;
  return [
    html("span", {}, "at ", html("b", {}, bin?.name ?? formatX(first.stepped ? x : first.x[indexIn(first)]))),
    ...listed.map((curve) => entry(curve, formatY(valueOf(curve)))),
    faint.length > 0 && entry(faint[0], [...new Set(range)].join(" to ")),
    ...listed.map(errorEntry),
    ...(bin?.remarks ?? []).map((remark) => html("span", {}, remark)),
  ];
}
