// From what is known of a run to the points of a grid that its IRFs are made from.
import { IrfError } from "../base/errors.js";
import { extent, indices, sum } from "../base/numbers.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import { compareConditions, describeFixed, isFarZenith, type Comparison } from "../grid/conditions.js";
import { locatePoint, type EstimateOptions } from "../grid/estimate.js";
import type { Grid } from "../grid/grid.js";
import { extrapolationOn } from "../grid/locate.js";
import type { Site } from "../sky/site.js";
import type { Method } from "../interpolation/blend.js";
import type { Extrapolation } from "../interpolation/geometry/space.js";
import { ANGLE_AXES, type Point } from "../irf/gadf/position.js";
import { effectiveScales, SCALE_NAMES, type Scales } from "../irf/scale.js";
import type { Observation } from "./observation.js";
import { sampleRun, type SampledRun } from "./sampling.js";
import { separation, toHorizontal, type Target } from "../sky/horizon.js";
import { spanOf, type Interval } from "../time/gti.js";
import { followTarget, gridPoint, otherConditions, siteOf, type Track } from "./track.js";
import { skyWarnings } from "./sky-warnings.js";
import { ownAreaWarnings } from "./own-area.js";

/** Where a run's zenith and azimuth come from: its track across the sky, or the values written down for it. */
export const POINTINGS = ["auto", "track", "stated"] as const;
export type Pointing = (typeof POINTINGS)[number];

/** What IRFs are asked for, as plain data. */
export interface Selection {
  /** In the order of the grid's axes, so that equal points give equal cache keys. For a run, its mean. */
  point: Point;
  method: Method;
  extrapolation: Extrapolation;
  /** Those that are not 1. */
  scales?: Scales;
  /** Set where the point comes from a track; the IRFs are then the average along it. */
  run?: SampledRun;
  /** Conditions that are no axes, where they are not the templates'. */
  differing?: Point;
  /** One of those is so far off that the templates stand in as the nearest ones. */
  outside?: true;
  /** About the request itself. */
  warnings?: Warning[];
}

interface ScaledOptions extends EstimateOptions {
  scales?: Scales;
}

export interface PlacementOptions extends ScaledOptions {
  /** Default: auto, which is the track wherever it can be followed. */
  pointing?: Pointing;
  /** Values of axes that hold for every run, whatever it states. */
  conditions?: Point;
}

export interface RunPlacement {
  selection: Selection;
  extrapolated: boolean;
}

/** In degrees. H.E.S.S.'s stated altitudes lie up to 0.7 from mid-run, which is still on the track. */
const OFF_TRACK = 1.5;
/** In degrees on the globe; about 10 km. */
const SAME_SITE = 0.1;

export function isSameSite(a: Site, b: Site): boolean {
  return separation([a.longitude, a.latitude], [b.longitude, b.latitude]) < SAME_SITE;
}

function settings(grid: Grid, options: ScaledOptions): Pick<Selection, "method" | "extrapolation" | "scales"> {
  const { method = "auto", extrapolation } = options;
  const scales = effectiveScales(options.scales);
  return { method, extrapolation: extrapolationOn(grid, extrapolation), ...(scales && { scales }) };
}

function withWarnings({ selection, extrapolated }: RunPlacement, warnings: readonly Warning[] = []): RunPlacement {
  const all = [...(selection.warnings ?? []), ...warnings];
  return { selection: all.length ? { ...selection, warnings: all } : selection, extrapolated };
}

function withComparison(placement: RunPlacement, { differing, outside, warnings }: Comparison): RunPlacement {
  if (!warnings.length && !outside) return placement;
  const selection = { ...placement.selection, differing, ...(outside && { outside }) };
  return withWarnings({ selection, extrapolated: placement.extrapolated || outside }, warnings);
}

/** Refuses a point that cannot be estimated. `implied` is only compared with what the templates state. */
export function placePoint(grid: Grid, known: Point, options: ScaledOptions, implied?: Point): RunPlacement {
  const point = gridPoint(grid, known);
  const extrapolated = locatePoint(grid, point, options).extrapolation !== "none";
  const comparison = compareConditions(grid, { ...implied, ...known }, options.extrapolation, point);
  return withComparison({ selection: { point, ...settings(grid, options) }, extrapolated }, comparison);
}

export function placeTrack(
  grid: Grid,
  track: Track,
  { target, gtis }: { target?: Target; gtis: Interval[] },
  conditions: Point,
  options: ScaledOptions,
): RunPlacement {
  const others = otherConditions(conditions);
  const run = { ...sampleRun(grid, track, gtis, others, options), target };
  const comparison = compareConditions(grid, { ...others, ...run.direction }, options.extrapolation, run.point);
  if (grid.stated?.zenith)
    comparison.outside ||= spanOf(gtis).some((time) => isFarZenith(grid, track(time).zenith, options.extrapolation));
  const selection = { point: run.point, ...settings(grid, options), run };
  return withWarnings(
    withComparison({ selection, extrapolated: run.extrapolated }, comparison),
    skyWarnings(grid, gtis),
  );
}

/** The run's track at the grid's site, or why there is none. */
function trackOf(grid: Grid, { target, gtis, timeFault, site }: Observation): Track | string {
  if (!target) return "there is no RA_PNT and DEC_PNT";
  if (!gtis) return timeFault ?? "there is no TSTART and TSTOP";
  if (!grid.manifest.site) return `the grid "${grid.id}" has no site`;
  if (site && !isSameSite(site, siteOf(grid)))
    return `it was taken at latitude ${site.latitude}, longitude ${site.longitude}, which is not the grid's site`;
  return followTarget(target, siteOf(grid));
}

/** A wrong time zone, epoch or site shows as a stated zenith that the track never has. */
function checkAgreement(track: Track, gtis: Interval[], zenith: number): void {
  const [start, stop] = spanOf(gtis);
  const steps = Math.min(Math.ceil((stop - start) / 600), 200) || 1;
  const [low, high] = extent(indices(steps + 1).map((step) => track(start + ((stop - start) * step) / steps).zenith));
  if (zenith < low - OFF_TRACK || zenith > high + OFF_TRACK)
    throw new IrfError(
      "invalid-parameter",
      `the stated zenith is ${zenith.toFixed(1)} deg, but position, times and site give ${low.toFixed(1)} to ${high.toFixed(1)}; check the time zone, or choose with pointing=track or pointing=stated`,
    );
}

/** A run's stated values. Where it leaves out a direction that its target implies, that is still compared. */
function placeStated(grid: Grid, observation: Observation, known: Point, options: ScaledOptions): RunPlacement {
  if (known.zenith >= 90 && known.zenith <= 180)
    throw new IrfError("below-horizon", `the pointing is below the horizon: its zenith is ${known.zenith} deg`);
  const { target, gtis, site = grid.manifest.site } = observation;
  const followable = !("zenith" in known) && target && gtis && site;
  const implied = followable ? toHorizontal(target, site, sum(spanOf(gtis)) / 2) : undefined;
  const unchecked = grid.stated?.zenith && target && !implied && !("zenith" in known);
  const warnings = unchecked
    ? [warning("condition-differs", `the run's zenith is not known, and ${describeFixed(grid, "zenith")}`)]
    : [];
  return withWarnings(placePoint(grid, known, options, { ...implied }), warnings);
}

function placeObservation(
  grid: Grid,
  observation: Observation,
  options: PlacementOptions,
  ownTrack?: Track,
): RunPlacement {
  const { fault, stated, target, gtis } = observation;
  if (fault) throw new IrfError(fault.code, fault.message);
  const { pointing = "auto", conditions = {} } = options;
  const known = { ...stated, ...conditions };
  const asStated = (cause?: string): RunPlacement =>
    withWarnings(placeStated(grid, observation, known, options), [
      ...(cause ? [warning("pointing-doubtful", `the stated pointing was used, not the track: ${cause}`)] : []),
      ...skyWarnings(grid, gtis ?? [], observation.site),
    ]);
  const fixed = ANGLE_AXES.find((name) => name in conditions);
  if (fixed && pointing === "track")
    throw new IrfError("invalid-parameter", `${fixed} cannot be given with pointing=track`);
  if (fixed || pointing === "stated") return asStated();

  const lacking = grid.space.axes.find(
    ({ name }) => ANGLE_AXES.includes(name) && !(name in known || (name === "b_delta" && "azimuth" in known)),
  );
  const mayFallBack = pointing === "auto" && !lacking;
  const needsField = !grid.manifest.geomagnetic && grid.space.axes.some(({ name }) => name === "b_delta");
  const track = needsField ? "the grid has no `geomagnetic` field" : (ownTrack ?? trackOf(grid, observation));
  if (typeof track === "string" || !gtis) {
    const cause = typeof track === "string" ? track : "there are no times";
    if (mayFallBack)
      return asStated(grid.manifest.site && target && (gtis || observation.timeFault) ? cause : undefined);
    const first =
      pointing === "track" ? "the track cannot be followed" : `${lacking?.name} is missing and cannot be worked out`;
    const unread = observation.unread ? `; passed over: ${listed(observation.unread, 20)}` : "";
    throw new IrfError("invalid-parameter", `${first}: ${cause}${unread}`);
  }
  if (pointing === "auto" && "zenith" in stated) checkAgreement(track, gtis, stated.zenith);
  try {
    return placeTrack(grid, track, { target, gtis }, known, options);
  } catch (error) {
    // A run that is itself an outermost template has half of its track outside the grid.
    if (mayFallBack && error instanceof IrfError && error.code === "outside-grid")
      return asStated("it leaves the grid");
    throw error;
  }
}

/** `ownTrack` replaces the one that the run's target has at the grid's site. Refuses a run that cannot be estimated. */
export function placeRun(
  grid: Grid,
  observation: Observation,
  options: PlacementOptions = {},
  ownTrack?: Track,
): RunPlacement {
  const [{ scales: own = {}, warnings = [], ownArea }, { scales: asked = {} }] = [observation, options];
  const replaced = SCALE_NAMES.filter((name) => (own[name] ?? asked[name]) !== (asked[name] ?? own[name])).map((name) =>
    warning("input-ignored", `the run's own ${name}=${own[name]} was used in place of the request's ${asked[name]}`),
  );
  const placement = placeObservation(grid, observation, { ...options, scales: { ...asked, ...own } }, ownTrack);
  return withWarnings(placement, [
    ...warnings,
    ...replaced,
    ...(ownArea ? ownAreaWarnings(grid, placement.selection, ownArea) : []),
  ]);
}
