// The response in any direction, interpolated between those in a few that all targets share.
import { checkpoint } from "../base/checkpoint.js";
import { unlessRefused } from "../base/errors.js";
import { indices, intervalOf, RADIANS_PER_DEGREE } from "../base/numbers.js";
import { OwnedCache } from "../base/owned-cache.js";
import { estimateAll, locatePoint } from "../grid/estimate.js";
import type { Grid } from "../grid/grid.js";
import { extrapolationOn } from "../grid/locate.js";
import { pointNames, resolveTwins } from "../grid/point.js";
import { canCount, GridResponse, type ResponseOptions } from "../grid/response.js";
import type { Extrapolation } from "../interpolation/geometry/space.js";
import { requireIrf } from "../irf/derived/arf-rmf.js";
import { ratePeak } from "../irf/derived/threshold.js";
import type { Point } from "../irf/gadf/position.js";
import { scaleIrf } from "../irf/scale.js";
import type { Frame } from "../response/frame.js";
import type { Response } from "../response/response.js";
import { irfsOf } from "../runs/estimate-run.js";
import { pointToward } from "../runs/track.js";
import type { Horizontal } from "../sky/horizon.js";
import { SkyCoverage } from "./coverage.js";
import { refined, type Halvings } from "./refine.js";
import { gridCell } from "../grid/auto.js";

/** What plans use unless they are told otherwise. */
export const PLAN_EXTRAPOLATION: Extrapolation = "auto";

export interface RateOptions extends ResponseOptions {
  /** The axes that do not follow from the pointing. */
  conditions?: Point;
}

/** A grid without a PSF has only the threshold. */
export interface MapNode extends Pick<Response, "threshold"> {
  response?: Response;
}

/** Rates go nearly as powers of the air mass, so they are interpolated in logarithms, with nodes this far apart in it. */
const LOG_AIR_MASS_STEP = 0.075;
const AZIMUTHS = 12;
/** A soft source's rate falls steeply with the air mass, and the grid's answers end between two nodes. */
const ALONG_ZENITH: Halvings = { steep: 4, border: 6 };
const ALONG_AZIMUTH: Halvings = { steep: 1, border: 4 };
const LAST_ZENITH = 89;
/** With more, the templates lie scattered, and their zeniths are no lines along which the response bends. */
const MOST_TEMPLATE_ZENITHS = 16;
/** Too few for a single bin, but a total errs less than it does between nodes. */
const STEPS_PER_DECADE = 30;

const logAirMass = (zenith: number): number => -Math.log(Math.cos(zenith * RADIANS_PER_DEGREE));
const zenithAt = (log: number): number => Math.acos(Math.exp(-log)) / RADIANS_PER_DEGREE;

/** In degrees, rising. */
function nodeZeniths(grid: Grid): number[] {
  const own = new Set(
    grid.nodes.map(({ point }) => point.zenith).filter((zenith) => zenith > 0 && zenith < LAST_ZENITH),
  );
  // Near the zenith the air mass hardly changes, but the azimuth's effect does.
  const knots = [...new Set([0, 10, ...(own.size <= MOST_TEMPLATE_ZENITHS ? own : []), LAST_ZENITH])].sort(
    (a, b) => a - b,
  );
  const between = knots.slice(1).flatMap((upper, k) => {
    const [low, high] = [logAirMass(knots[k]), logAirMass(upper)];
    const steps = Math.ceil((high - low) / LOG_AIR_MASS_STEP);
    return indices(steps).map((step) => (step ? zenithAt(low + ((high - low) * step) / steps) : knots[k]));
  });
  return [...between, LAST_ZENITH];
}

/** A node is worked out when it is first needed. */
export class RateMap {
  readonly coverage: SkyCoverage;
  /** Undefined if the grid cannot count. */
  readonly frame?: Frame;
  private readonly responses?: GridResponse;
  private readonly options: RateOptions;
  private readonly zeniths: number[];
  private readonly logs: number[];
  private readonly azimuths: number;
  /** By place on the finest lattice of (zeniths, azimuths); null where the grid does not answer. */
  private readonly nodes = new Map<number, MapNode | null>();
  /** Nodes that have the same estimate, such as those east and west of the meridian. */
  private readonly alike = new Map<string, MapNode>();

  constructor(
    private readonly grid: Grid,
    options: RateOptions,
  ) {
    this.coverage = new SkyCoverage(grid, options);
    // `auto` goes on from the grid's edge without a step, so its nodes also serve the directions within.
    const asked = extrapolationOn(grid, options.extrapolation);
    const extrapolation = asked === "none" ? "auto" : asked;
    this.options = { ...options, extrapolation, stepsPerDecade: STEPS_PER_DECADE, withRadii: true };
    this.responses = canCount(grid) ? new GridResponse(grid, this.options) : undefined;
    this.frame = this.responses?.frame;
    this.zeniths = nodeZeniths(grid);
    this.logs = this.zeniths.map(logAirMass);
    this.azimuths = pointNames(grid).includes("azimuth") ? AZIMUTHS : 1;
  }

  /** What is known at the nodes, in any direction that the grid covers. */
  interpolate(direction: Horizontal, valueOf: (node: MapNode) => number): number {
    const { azimuths } = this;
    const [row, share] = this.rowOf(direction);
    const along = (column: number): number | undefined => {
      const valueAt = (place: number): number | undefined => {
        const node = this.nodeAt(place, column % azimuths);
        return node ? valueOf(node) : undefined;
      };
      return refined(valueAt, row, share, ALONG_ZENITH);
    };
    const turn = (direction.azimuth / 360) * azimuths;
    const value = azimuths === 1 ? along(0) : refined(along, Math.floor(turn), turn % 1, ALONG_AZIMUTH);
    if (value !== undefined) return value;
    // A grid can be so narrow that it lies between all nodes.
    const own = this.makeNode(direction);
    return own ? valueOf(own) : NaN;
  }

  /** The one or two nodes that stand for a direction, more roughly than `interpolate` has it. */
  around(direction: Horizontal): { node: MapNode; weight: number }[] {
    const [row, share] = this.rowOf(direction);
    const column = Math.round((direction.azimuth / 360) * this.azimuths) % this.azimuths;
    const [below, above] = [this.nodeAt(row, column), this.nodeAt(row + 1, column)];
    if (below && above) return [below, above].map((node, k) => ({ node, weight: k ? share : 1 - share }));
    const node = below ?? above ?? this.makeNode(direction);
    return node ? [{ node, weight: 1 }] : [];
  }

  private rowOf({ zenith }: Horizontal): [row: number, share: number] {
    const { logs } = this;
    const log = logAirMass(Math.min(zenith, LAST_ZENITH));
    const row = intervalOf(logs, log);
    return [row, (log - logs[row]) / (logs[row + 1] - logs[row])];
  }

  /** `row` and `column` may lie between whole ones. */
  private nodeAt(row: number, column: number): MapNode | null {
    const key = (row * 2 ** ALONG_ZENITH.border * this.azimuths + column) * 2 ** ALONG_AZIMUTH.border;
    let node = this.nodes.get(key);
    if (node !== undefined) return node;
    const { logs, zeniths } = this;
    const whole = Math.floor(row);
    const zenith =
      row === whole ? zeniths[row] : zenithAt(logs[whole] + (row - whole) * (logs[whole + 1] - logs[whole]));
    node = this.makeNode({ zenith, azimuth: (360 * column) / this.azimuths });
    this.nodes.set(key, node);
    return node;
  }

  private makeNode(direction: Horizontal): MapNode | null {
    checkpoint();
    const { grid, options } = this;
    const point = pointToward(grid, direction, options.conditions ?? {});
    const location = unlessRefused(() => locatePoint(grid, point, options));
    if (!location) return null;
    const shares = resolveTwins(grid, location.weights, point).map(({ node, weight }) => [node, weight.toFixed(7)]);
    // Beyond the hull, many places have the weights of one corner.
    const step = location.extrapolation === "none" ? [] : stepWeights(grid, point, location.extrapolation);
    const key = JSON.stringify([point.zenith, shares, step]);
    const node = this.alike.get(key) ?? this.nodeFor(point);
    this.alike.set(key, node);
    return node;
  }

  private nodeFor(point: Point): MapNode {
    const { grid, options, responses } = this;
    const response = responses?.at(point).response;
    if (response) return { response, threshold: response.threshold };
    const aeff = requireIrf(irfsOf(estimateAll(grid, point, options, ["aeff"])), "aeff", "a plan");
    return { threshold: ratePeak(scaleIrf(aeff, options.scales ?? {}), options.offset) };
  }
}

/** Of a point beyond the hull: what its estimate depends on besides its corners. */
function stepWeights(grid: Grid, point: Point, extrapolation: Extrapolation): unknown[] {
  const { linear = [] } = (extrapolation === "auto" && gridCell(grid, point).step) || {};
  return resolveTwins(grid, linear, point).map(({ node, weight }) => [node, weight.toFixed(6)]);
}

/** For each grid and thread. A node takes about 50 kB. */
const maps = new OwnedCache<Grid, RateMap>(16);

/** A map depends on no target, time or spectrum, so a scheduler's next question finds it made. */
export function rateMapOf(grid: Grid, options: RateOptions): RateMap {
  const { method, extrapolation, scales, conditions, offset, energy, onRadius, range } = options;
  const own = { method, extrapolation, scales, conditions, offset, energy, onRadius, range };
  const key = JSON.stringify(own);
  return maps.get(grid, key) ?? maps.keep(grid, key, new RateMap(grid, own));
}
