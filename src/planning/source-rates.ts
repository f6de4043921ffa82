// One source on the map: each node's response is folded with it once.
import type { Cuts } from "../response/best-cuts.js";
import type { Source } from "../response/source.js";
import {
  added,
  BACKGROUND,
  fold,
  SIGNAL,
  standInShare,
  steppedSource,
  totalOf,
  withinRadius,
  type SteppedSource,
  type Tally,
} from "../response/tally.js";
import type { Horizontal } from "../sky/horizon.js";
import type { MapNode, RateMap } from "./rate-map.js";

/** In s⁻¹ in the ON region. NaN where the IRFs do not tell. */
export interface Rates {
  signal: number;
  background: number;
  /** The share of them that rests on stand-ins. */
  onStandIns: number;
}

/** A stretch of time in one direction. `exposure` is its live time times the flux over the stated one. */
export interface Glance {
  direction: Horizontal;
  seconds: number;
  exposure: number;
}

const UNKNOWN: Rates = { signal: NaN, background: NaN, onStandIns: 0 };

export class SourceRates {
  private readonly stepped?: SteppedSource;
  private readonly withRadii = new Map<MapNode, Tally>();

  constructor(
    private readonly map: RateMap,
    source: Source,
  ) {
    this.stepped = map.frame && steppedSource(source, map.frame);
  }

  /** The counts of some glances together, within every radius. Undefined if the grid cannot count. */
  tally(glances: readonly Glance[]): Tally | undefined {
    let total: Tally | undefined;
    for (const { direction, seconds, exposure } of glances) {
      for (const { node, weight } of this.map.around(direction)) {
        const rates = this.folded(node, true);
        if (rates) total = added(total, rates, weight * seconds, weight * exposure);
      }
    }
    return total;
  }

  /** The rates in any direction: within these cuts, or else in all of the frame's bins and its region. */
  within(cuts?: Cuts): (direction: Horizontal) => Rates {
    const known = new Map<MapNode, Rates>();
    let last = UNKNOWN;
    const ratesAt = (node: MapNode): Rates => {
      last = known.get(node) ?? this.ratesIn(node, cuts);
      known.set(node, last);
      return last;
    };
    const [signalOf, backgroundOf] = [
      (node: MapNode) => ratesAt(node).signal,
      (node: MapNode) => ratesAt(node).background,
    ];
    return (direction) => ({
      signal: this.map.interpolate(direction, signalOf),
      background: this.map.interpolate(direction, backgroundOf),
      // That of a node beside it is good enough for a warning.
      onStandIns: last.onStandIns,
    });
  }

  private folded(node: MapNode, withRadii: boolean): Tally | undefined {
    const { response } = node;
    if (!response || !this.stepped) return undefined;
    const rates = this.withRadii.get(node) ?? fold(response, this.stepped, withRadii);
    if (withRadii) this.withRadii.set(node, rates);
    return rates;
  }

  private ratesIn(node: MapNode, cuts?: Cuts): Rates {
    const rates = this.folded(node, cuts?.radius !== undefined);
    if (!rates) return UNKNOWN;
    const row = totalOf(rates, cuts?.first, cuts?.end);
    const { signal, background } = cuts?.radius
      ? withinRadius(row, rates.frame)(Math.log(cuts.radius))
      : { signal: row[SIGNAL], background: row[BACKGROUND] };
    return { signal, background, onStandIns: standInShare(row) };
  }
}
