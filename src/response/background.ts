// The background in the ON region, in bins of reconstructed energy.
import { sum } from "../base/numbers.js";
import { requireOffset } from "../irf/derived/arf-rmf.js";
import { binRates, fieldStencil, placesAt, rateCurve } from "../irf/derived/rate.js";
import { axisStencil, logKnots } from "../irf/derived/stencil.js";
import { valueAt } from "../irf/derived/value.js";
import type { Irf } from "../irf/irf.js";
import { coneSolidAngle } from "../irf/pdf-layout.js";
import type { Frame } from "./frame.js";
import { integrateLog } from "./quadrature.js";

const MEV_PER_TEV = 1e6;
/** In ln E. A table's edge this close to a bin's is that edge, rounded in another way. */
const SAME_EDGE = 0.01;

export interface Background {
  /** In s⁻¹ of on-time, at the rate of the region's centre; shape (bins). NaN beyond the table, and where there is no cut. */
  rates: number[];
  /** The part of them that rests on stand-ins. */
  onStandIns?: number[];
  /** In deg: the region's greatest radius. */
  radius: number;
}

/**
 * Within the frame's radius, or else within `cut`. A table that is not `whole` has no data above its last filled energy.
 * `standIns` has the share of each cell that is one.
 */
export function backgroundOf(
  bkg: Irf,
  cut: Irf | undefined,
  { offset, edges, onRadius }: Frame,
  whole: boolean,
  standIns?: Float32Array,
): Background {
  requireOffset(bkg, offset);
  const [axis] = bkg.axes;
  const places = fieldStencil(bkg, placesAt(bkg, offset));
  const ofBins = binRates(bkg, places);
  if (!whole) ofBins.fill(NaN, ofBins.findLastIndex((rate) => rate > 0) + 1);
  const curve = rateCurve(axis, ofBins);
  const varying = onRadius === undefined ? cut : undefined;
  const fixed = coneSolidAngle(onRadius ?? NaN);
  let radius = onRadius ?? 0;
  const solidAngleAt = (energy: number): number => {
    if (!varying) return fixed;
    const own = valueAt(varying, [energy, offset], "nearest");
    if (!(own > 0 && own < Infinity)) return NaN;
    radius = Math.max(radius, own);
    return coneSolidAngle(own);
  };
  const knots = [bkg, ...(varying ? [varying] : [])].flatMap(({ axes }) => logKnots(axes[0]));
  const integrals = (spectrum: (energy: number) => number): number[] =>
    edges.slice(1).map((high, bin) => MEV_PER_TEV * integrateLog(spectrum, edges[bin], high, knots, SAME_EDGE));
  const rates = integrals((energy) => curve(energy) * solidAngleAt(energy));
  const shares =
    standIns &&
    ofBins.map((_, bin) => sum(places.map(({ own }) => standIns[bin + ofBins.length * own])) / places.length);
  if (!shares?.some(Boolean)) return { rates, radius };
  const onStandIns = integrals(
    (energy) => curve(energy) * solidAngleAt(energy) * shares[axisStencil(axis, energy)?.own ?? 0],
  );
  return { rates, onStandIns, radius };
}
