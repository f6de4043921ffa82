// The rates of signal and background in any direction, from the folded response at a few that all targets share.
import { checkpoint } from "../base/checkpoint.js";
import { IrfError, unlessRefused } from "../base/errors.js";
import { indices, intervalOf, RADIANS_PER_DEGREE, sum } from "../base/numbers.js";
import { OwnedCache } from "../base/owned-cache.js";
import { isFarZenith } from "../grid/conditions.js";
import { locatePoint } from "../grid/estimate.js";
import type { Grid } from "../grid/grid.js";
import { extrapolationOn } from "../grid/locate.js";
import { placeOf } from "../grid/nodes.js";
import { pointNames, resolveTwins } from "../grid/point.js";
import type { Extrapolation } from "../interpolation/geometry/space.js";
import { foldResponse, type FoldedResponse, type FoldOptions } from "../irf/derived/fold.js";
import { stepFluxes, type Spectrum } from "../irf/derived/spectrum.js";
import { rateEnergyThreshold } from "../irf/derived/threshold.js";
import type { Point } from "../irf/gadf/position.js";
import type { PlanOptions, Selection } from "../runs/plan.js";
import { pointToward } from "../runs/track.js";
import type { Horizontal } from "../sky/horizon.js";
import { canCount, countingIrfs } from "./counting-irfs.js";
import { refined, type Halvings } from "./refine.js";

/** What plans use unless they are told otherwise. */
export const PLAN_EXTRAPOLATION: Extrapolation = "auto";

export interface RateOptions extends Omit<PlanOptions, "pointing">, FoldOptions {
  /** The axes that do not follow from the pointing. */
  conditions?: Point;
}

/** In s⁻¹ in the ON region, over the bins that `expectedCounts` has in its total. NaN where the IRFs do not tell. */
export interface Rates {
  signal: number;
  background: number;
}

export interface SourceRates {
  toward: (direction: Horizontal) => Rates;
  /** Whether energies that matter had no data in some of the directions so far. Those count for nothing. */
  lacksData(): boolean;
}

export type Coverage = "inside" | "extrapolated" | "refused";

interface MapNode {
  /** In cm² TeV; shape (steps). The signal's rate is its product with each step's dN/dE. */
  weights: number[];
  /** The steps, within the bins and above the threshold, for which the IRFs have no data. */
  blind: number[];
  background: number;
  threshold: number;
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
/** Of a signal: less is within the error of the interpolation. */
const LOST_SHARE = 0.02;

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

const UNKNOWN = { weights: [], blind: [], background: NaN, threshold: NaN };

/** Below the threshold, a table may well be empty because nothing is seen. */
function blindSteps({ energies, edges, counted }: FoldedResponse, weights: number[], threshold: number): number[] {
  const [lowest, highest] = [Math.max(edges[0], threshold || 0), edges[edges.length - 1]];
  return indices(energies.length).filter((step) => {
    const energy = energies[step];
    return energy > lowest && energy < highest && !(weights[step] > 0 && counted.includes(intervalOf(edges, energy)));
  });
}

/** A node is worked out when it is first needed. */
export class RateMap {
  private readonly zeniths: number[];
  private readonly logs: number[];
  private readonly azimuths: number;
  /** The whole degrees of zenith in which a template lies. */
  private readonly ownDegrees: Set<number>;
  /** By place on the finest lattice of (zeniths, azimuths); null where the grid does not answer. */
  private readonly nodes = new Map<number, MapNode | null>();
  /** Nodes that have the same estimate, such as those east and west of the meridian. */
  private readonly alike = new Map<string, MapNode>();
  /** At each whole degree of zenith, where the azimuth does not matter. */
  private readonly coverages: (Coverage | undefined)[] = [];
  /** In a degree at whose ends the coverage differs: the zeniths between which it is not yet known. */
  private readonly borders: ({ from: number; to: number } | undefined)[] = [];
  /** In TeV; shape (steps + 1). */
  private trueEdges: number[] = [];

  constructor(
    private readonly grid: Grid,
    private readonly options: RateOptions,
  ) {
    this.zeniths = nodeZeniths(grid);
    this.logs = this.zeniths.map(logAirMass);
    this.ownDegrees = new Set(grid.nodes.flatMap(({ point: { zenith } }) => (zenith % 1 ? Math.floor(zenith) : [])));
    this.azimuths = pointNames(grid).includes("azimuth") ? AZIMUTHS : 1;
  }

  coverage(direction: Horizontal): Coverage {
    if (this.azimuths > 1) return this.locate(direction);
    const at = (zenith: number): Coverage => (this.coverages[zenith] ??= this.locate({ zenith, azimuth: 0 }));
    const degree = Math.floor(direction.zenith);
    // A grid that is narrower than a degree could lie between two that are both outside.
    if (degree >= LAST_ZENITH || this.ownDegrees.has(degree)) return this.locate(direction);
    const [first, last] = [at(degree), at(degree + 1)];
    if (first === last) return first;
    const border = (this.borders[degree] ??= { from: degree, to: degree + 1 });
    if (direction.zenith <= border.from) return first;
    if (direction.zenith >= border.to) return last;
    const found = this.locate(direction);
    if (found === first) border.from = direction.zenith;
    if (found === last) border.to = direction.zenith;
    return found;
  }

  /** In TeV: `rateEnergyThreshold`. */
  threshold(direction: Horizontal): number {
    return this.interpolate(direction, (node) => node.threshold);
  }

  /** For a source that keeps its spectrum. */
  ratesOf(spectrum: Spectrum): SourceRates {
    const signals = new Map<MapNode, number>();
    let fluxes: number[] = [];
    const signalOf = (node: MapNode): number => {
      let signal = signals.get(node);
      if (signal !== undefined) return signal;
      const { weights } = node;
      if (!weights.length) return NaN;
      if (!fluxes.length) fluxes = stepFluxes(spectrum, this.trueEdges);
      signal = 0;
      for (let step = 0; step < weights.length; step++) signal += weights[step] * fluxes[step];
      signals.set(node, signal);
      return signal;
    };
    const backgroundOf = (node: MapNode): number => node.background;
    return {
      toward: (direction) => ({
        signal: this.interpolate(direction, signalOf),
        background: this.interpolate(direction, backgroundOf),
      }),
      lacksData() {
        const blind = [...new Set([...signals.keys()].flatMap((node) => node.blind))];
        const lostShare = ({ weights, blind: own }: MapNode, signal: number): number =>
          sum(blind.map((step) => (own.includes(step) ? 0 : weights[step] * fluxes[step]))) / signal;
        return [...signals].some(([node, signal]) =>
          signal > 0 ? lostShare(node, signal) > LOST_SHARE : node.blind.length > 0,
        );
      },
    };
  }

  private locate(direction: Horizontal): Coverage {
    const { grid, options } = this;
    const { method, conditions = {} } = options;
    const extrapolation = extrapolationOn(grid, options.extrapolation);
    // A refusal costs far more than an answer.
    const asked = extrapolation === "none" ? "nearest" : extrapolation;
    try {
      const location = locatePoint(grid, pointToward(grid, direction, conditions), { method, extrapolation: asked });
      if (location.extrapolation === "none" && !isFarZenith(grid, direction.zenith, asked)) return "inside";
      return extrapolation === "none" ? "refused" : "extrapolated";
    } catch (error) {
      if (error instanceof IrfError && error.code === "outside-grid") return "refused";
      throw error;
    }
  }

  private interpolate(direction: Horizontal, valueOf: (node: MapNode) => number): number {
    const { logs, azimuths } = this;
    const log = logAirMass(Math.min(direction.zenith, LAST_ZENITH));
    const row = intervalOf(logs, log);
    const share = (log - logs[row]) / (logs[row + 1] - logs[row]);
    const along = (column: number): number | undefined => {
      const valueAt = (place: number): number | undefined => {
        const node = this.nodeAt(place, column % azimuths);
        return node ? valueOf(node) : undefined;
      };
      return refined(valueAt, row, share, ALONG_ZENITH);
    };
    const turn = (direction.azimuth / 360) * azimuths;
    const value = azimuths === 1 ? along(0) : refined(along, Math.floor(turn), turn % 1, ALONG_AZIMUTH);
    // A grid can be so narrow that it lies between all nodes.
    return value ?? valueOf(this.makeNode(direction) ?? UNKNOWN);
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
    const { method = "auto", conditions = {} } = options;
    const point = pointToward(grid, direction, conditions);
    // `auto` goes on from the grid's edge without a step, so its nodes also serve the directions within.
    const asked = extrapolationOn(grid, options.extrapolation);
    const extrapolation = asked === "none" ? "auto" : asked;
    const location = unlessRefused(() => locatePoint(grid, point, { method, extrapolation }));
    if (!location) return null;
    const shares = resolveTwins(grid, location.weights, point).map(({ node, weight }) => [node, weight.toFixed(7)]);
    // Beyond the hull, many places have the weights of one corner.
    const key = JSON.stringify([point.zenith, shares, location.extrapolation === "none" ? null : placeOf(grid, point)]);
    const folded = this.alike.get(key) ?? this.fold({ point, method, extrapolation, scales: options.scales });
    this.alike.set(key, folded);
    return folded;
  }

  private fold(selection: Selection): MapNode {
    const { grid, options } = this;
    const { irfs } = countingIrfs(grid, selection, options.offset);
    const threshold = irfs.aeff ? rateEnergyThreshold(irfs.aeff, options) : NaN;
    if (!canCount(grid)) return { ...UNKNOWN, threshold };
    const folded = foldResponse(irfs, { ...options, stepsPerDecade: STEPS_PER_DECADE });
    const { trueEdges, acceptance, rows, counted, background } = folded;
    this.trueEdges = trueEdges;
    const weights = acceptance.map((area, step) => area * counted.reduce((total, bin) => total + rows[step][bin], 0));
    return {
      weights,
      blind: blindSteps(folded, weights, threshold),
      background: background ? sum(counted.map((bin) => background[bin])) : NaN,
      threshold,
    };
  }
}

/** For each grid and thread. One takes some hundred kB, or a few MB for a very soft source. */
const maps = new OwnedCache<Grid, RateMap>(16);

/** A map depends on no target, time or spectrum, so a scheduler's next question finds it made. */
export function rateMapOf(grid: Grid, options: RateOptions): RateMap {
  const { method, extrapolation, scales, conditions, offset, energy, onRadius, range } = options;
  const own = { method, extrapolation, scales, conditions, offset, energy, onRadius, range };
  const key = JSON.stringify(own);
  return maps.get(grid, key) ?? maps.keep(grid, key, new RateMap(grid, own));
}
