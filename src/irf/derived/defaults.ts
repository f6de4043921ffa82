// Where to look when the caller does not say.
import { axisCenters, axisEdges, type Axis } from "../axis.js";
import { COMPONENTS } from "../classes.js";
import { findAxis, type Irf, type IrfFrame, type IrfSet } from "../irf.js";
import { requireThat } from "./checks.js";
import { covers, requireCovered } from "./stencil.js";

/** In deg: a usual wobble offset. */
const USUAL_OFFSET = 0.5;

/** The component whose axes give the defaults: the AEFF, or else the first that there is. */
export function leadingIrf(irfs: IrfSet): Irf {
  const [first] = COMPONENTS.flatMap((component) => irfs[component] ?? []);
  requireThat(first !== undefined, "there is no IRF component to work on");
  return first;
}

/** The offset asked for, which the table must cover. By default 0.5 deg, or the nearest centre if that is outside. */
export function chooseOffset(frame: IrfFrame, asked?: number): number {
  const axis = findAxis(frame, "offset");
  requireThat(asked === undefined || asked >= 0, `offset must be 0 or more, not ${asked}`);
  if (!axis) return asked ?? USUAL_OFFSET;
  if (asked !== undefined) requireCovered(axis, asked, `the ${frame.class}`);
  if (asked !== undefined || covers(axis, USUAL_OFFSET)) return asked ?? USUAL_OFFSET;
  const centers = axisCenters(axis);
  // Seven digits drop the noise of float32 edges.
  return Number(centers[centers[0] > USUAL_OFFSET ? 0 : centers.length - 1].toPrecision(7));
}

/** The centres of an energy axis, without the bins that start at 0 or never end, unless it has no others. */
export function closedCenters(axis: Axis): number[] {
  const centers = Array.from(axisCenters(axis));
  const closed = centers.filter((_, bin) => axis.lo[bin] > 0 && axis.hi[bin] < Infinity);
  return closed.length ? closed : centers;
}

/** The edges of an energy axis without 0 and infinity. */
export function closedEdges(axis: Axis): number[] {
  return Array.from(axisEdges(axis)).filter((edge) => edge > 0 && edge < Infinity);
}
