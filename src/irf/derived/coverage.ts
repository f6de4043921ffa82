import { rounded } from "../../base/numbers.js";
import { listed } from "../../base/text.js";
import { warning, type Warning } from "../../base/warnings.js";
import type { Axis } from "../axis.js";
import { CLASSES } from "../classes.js";
import type { Irf } from "../irf.js";
import { axisRange, covers, describeAxis } from "./stencil.js";

/** Says which of `values` lie outside one of the component's axes, and what comes of that. */
export function outsideWarnings(irf: Irf, axis: Axis, values: readonly number[], outcome: string): Warning[] {
  const outside = values.filter((value) => !covers(axis, value)).map((value) => rounded(value, 6));
  const verb = outside.length > 1 ? "are" : "is";
  return outside.length
    ? [
        warning(
          "outside-table",
          `${CLASSES[irf.class].component}: ${listed(outside, 4)} ${verb} outside its ${describeAxis(axis)}; ${outcome}`,
        ),
      ]
    : [];
}

/** The offsets that a component covers; for BKG_3D, out to the edge of its field of view. */
export function offsetAxisOf({ axes }: Irf): Axis {
  const own = axes.find(({ name }) => name === "offset");
  if (own) return own;
  const radius = Math.max(...axes.slice(1).flatMap(axisRange).map(Math.abs));
  return { name: "offset", lo: Float64Array.of(0), hi: Float64Array.of(radius) };
}
