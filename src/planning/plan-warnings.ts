// What a plan's reader must know of the grid.
import { extent } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import { compareConditions, describeFixed, fixedConditions } from "../grid/conditions.js";
import { droppedWarnings, requireComponent, type Grid } from "../grid/grid.js";
import { checkPoint } from "../grid/point.js";
import { canCount, GridResponse } from "../grid/response.js";
import { chooseOffset } from "../irf/derived/defaults.js";
import { effectiveScales, scaleWarnings } from "../irf/scale.js";
import type { SourceFields } from "../lists/source.js";
import { regionWarnings } from "../response/counts.js";
import { fold, tallyWarnings } from "../response/tally.js";
import { gridPoint, pointToward } from "../runs/track.js";
import type { RateOptions } from "./rate-map.js";

/** The response is tried at the highest template, so that options which fit no direction are refused once, not for each target. */
function responseWarnings(grid: Grid, options: RateOptions & { source?: SourceFields }): Warning[] {
  const { conditions, scales, source: { spectrum_energy: energy } = {} } = options;
  const { frame, warnings } = requireComponent(grid, "aeff");
  chooseOffset(frame, options.offset);
  if (!canCount(grid))
    return [...warnings, warning("component-missing", "there is no psf, so no counts and no significance")];
  const highest = grid.nodes.map(({ point }) => point).reduce((a, b) => (b.zenith < a.zenith ? b : a));
  const trial = {
    ...options,
    range: energy && extent(energy),
    stepsPerDecade: 20,
    scales: { ...scales, aeff_sigma: 0 },
  };
  const responses = new GridResponse(grid, { ...trial, extrapolation: "nearest" });
  const { response } = responses.at(gridPoint(grid, { ...highest, ...conditions }));
  // No source, and no stand-ins: each target tells its own.
  const bare = { ...response, background: response.background && { ...response.background, onStandIns: undefined } };
  const rates = fold(bare, { fluxes: [] });
  const ofComponents = Object.entries(grid.components).flatMap(([name, found]) =>
    name in responses.layout ? found.warnings : [],
  );
  return [...ofComponents, ...regionWarnings(rates, options), ...tallyWarnings(rates, "total")];
}

export function planWarnings(grid: Grid, options: RateOptions & { source?: SourceFields }): Warning[] {
  const { conditions = {} } = options;
  checkPoint(grid, pointToward(grid, { zenith: 0, azimuth: 0 }, conditions));
  return [
    ...grid.warnings,
    ...droppedWarnings(grid),
    ...(fixedConditions(grid).includes("zenith") ? [warning("condition-differs", describeFixed(grid, "zenith"))] : []),
    ...compareConditions(grid, conditions).warnings,
    ...scaleWarnings(effectiveScales(options.scales)),
    ...responseWarnings(grid, options),
  ];
}
