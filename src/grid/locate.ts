// Where a point lies on a grid, and whether it may be estimated there.
import { checkpoint } from "../base/checkpoint.js";
import { IrfError } from "../base/errors.js";
import { trendFault } from "../interpolation/geometry/conditioning.js";
import { reachFault } from "../interpolation/geometry/reach.js";
import { EXTRAPOLATIONS, locate, outside, type Extrapolation, type Location } from "../interpolation/geometry/space.js";
import { tidyWeights } from "../interpolation/geometry/weights.js";
import { METHODS, type Method } from "../interpolation/method-table.js";
import type { Point } from "../irf/gadf/position.js";
import type { Scales } from "../irf/scale.js";
import { gridCell } from "./auto.js";
import type { Grid } from "./grid.js";
import { placeOf } from "./nodes.js";
import { checkPoint } from "./point.js";

export interface EstimateOptions {
  /** Default: auto. */
  method?: Method;
  /** Default: the manifest's, or else none, which refuses a point outside the grid. */
  extrapolation?: Extrapolation;
  /** An estimate applies `aeff_sigma`. The factors are left to `scaleIrf`. */
  scales?: Scales;
}

const NAMED_WAYS = "extrapolation=nearest, simplex or visible-edges";

export function extrapolationOn({ manifest }: Pick<Grid, "manifest">, asked?: Extrapolation): Extrapolation {
  return asked ?? manifest.extrapolation ?? "none";
}

function beyondReach(fault: string): string {
  return `It is beyond the reach of extrapolation=auto: ${fault}. To go further, with an unknown error, ask with ${NAMED_WAYS}.`;
}

/** A named method has no physics to carry along, so within `auto`'s reach it goes on in its own way, without a step. */
function locateWithinReach(grid: Grid, point: Point, method: Method): Location {
  const { space, smooth } = grid;
  const values = placeOf(grid, point);
  // One node shows no trend, and is refused.
  const location = locate(space, values, space.nodes.length > 1 ? "nearest" : "none", method === "nearest");
  if (location.extrapolation === "none") return location;
  const fault = reachFault(smooth, values);
  if (fault) throw outside(space, values, beyondReach(fault));
  if (method === "nearest") return location;
  if (method !== "auto") return locate(space, values, "visible-edges");
  const { corners, step } = gridCell(grid, point);
  const noisy = step && trendFault(space, step.linear);
  if (noisy)
    throw outside(space, values, `${noisy} Ask with extrapolation=nearest, or for a point nearer to the grid.`);
  return { weights: tidyWeights(corners), extrapolation: "auto" };
}

/** The weights of the grid's positions for a point. Refuses a point that cannot be estimated, at no cost in blending. */
export function locatePoint(grid: Grid, point: Point, options: EstimateOptions = {}): Location {
  checkpoint();
  const { method = "auto" } = options;
  const extrapolation = extrapolationOn(grid, options.extrapolation);
  if (!METHODS.includes(method)) throw new IrfError("invalid-parameter", `method must be one of ${METHODS.join(", ")}`);
  if (!EXTRAPOLATIONS.includes(extrapolation))
    throw new IrfError("invalid-parameter", `extrapolation must be one of ${EXTRAPOLATIONS.join(", ")}`);
  checkPoint(grid, point);
  if (extrapolation === "auto") return locateWithinReach(grid, point, method);
  const values = placeOf(grid, point);
  return locate(grid.space, values, extrapolation, method === "nearest", () => {
    const fault = reachFault(grid.smooth, values);
    return fault ? beyondReach(fault) : `To extrapolate, ask with extrapolation=auto (best), or with ${NAMED_WAYS}.`;
  });
}
