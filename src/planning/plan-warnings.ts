// What a plan's reader must know of the grid.
import { extent } from "../base/numbers.js";
import { compareConditions, describeFixed, fixedConditions } from "../grid/conditions.js";
import { droppedWarnings, type Grid } from "../grid/grid.js";
import { checkPoint } from "../grid/point.js";
import { foldResponse } from "../irf/derived/fold.js";
import { requireIrf } from "../irf/derived/response.js";
import { rateEnergyThreshold } from "../irf/derived/threshold.js";
import { effectiveScales, scaleWarnings } from "../irf/scale.js";
import { moonlightWarning } from "../runs/night.js";
import { gridPoint, pointToward } from "../runs/track.js";
import { canCount, countingIrfs } from "./counting-irfs.js";
import type { RateOptions } from "./rate-map.js";
import type { SourceFields } from "../lists/source.js";

/** The fold is tried at the highest template, so that options which fit no direction are refused once, not for each target. */
export function planWarnings(grid: Grid, options: RateOptions & { source?: SourceFields }, moonlit: boolean): string[] {
  const { conditions = {}, method = "auto", source: { spectrum_energy: energy } = {} } = options;
  checkPoint(grid, pointToward(grid, { zenith: 0, azimuth: 0 }, conditions));
  const highest = grid.nodes.map(({ point }) => point).reduce((a, b) => (b.zenith < a.zenith ? b : a));
  const point = gridPoint(grid, { ...highest, ...conditions });
  const scales = effectiveScales(options.scales);
  const { irfs } = countingIrfs(
    grid,
    { point, method, extrapolation: "nearest", scales: { ...scales, aeff_sigma: 0 } },
    options.offset,
  );
  rateEnergyThreshold(requireIrf(irfs, "aeff", "a plan"), options);
  const range = energy && extent(energy);
  return [
    ...grid.warnings,
    ...droppedWarnings(grid),
    ...Object.entries(grid.components).flatMap(([name, { warnings }]) => (name in irfs ? warnings : [])),
    ...fixedConditions(grid).flatMap((name) => (name === "zenith" ? describeFixed(grid, name) : [])),
    ...compareConditions(grid, conditions).warnings,
    ...scaleWarnings(scales),
    ...(canCount(grid)
      ? foldResponse(irfs, { ...options, range, stepsPerDecade: 20 }).warnings
      : ["there is no psf, so no counts and no significance"]),
    ...(moonlit ? [moonlightWarning(grid)] : []),
  ];
}
