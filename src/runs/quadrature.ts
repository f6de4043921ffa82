// The moments at which to estimate IRFs so that their weighted sum is the integral over a run.
import { IrfError } from "../base/errors.js";
import { RADIANS_PER_DEGREE } from "../base/numbers.js";
import { azimuthSeparation } from "../grid/nodes.js";
import { clipGtis, goodTime, spanOf, type Interval } from "../time/gti.js";
import { DAY, type Instant } from "../time/scales.js";
import { aboveHorizon, type Track } from "./track.js";
import { separation } from "../sky/horizon.js";

/** The merged GTIs within a stretch of time that is short enough for one quadrature rule. */
export type Panel = Interval[];

const MAX_GOOD_TIME = DAY;
const MAX_PANELS = 1000;
/** In degrees on the sky, which a target on the equator takes 16 minutes for. */
const LONGEST_ARC = 4;
/** In s. Near the pole the sky turns by 15 degrees, so that the arc is still straight. */
const LONGEST_PANEL = 3600;
const SHORTEST_PANEL = 30;
/** The energy threshold goes as the air mass to the power of 2 to 3. */
const MOST_LOG_AIR_MASS = 0.06;
/** In degrees. Near the zenith the azimuth swings round within minutes. */
const MOST_AZIMUTH = 20;

/** Halve the panels until none is `rough` or longer than `shortest` seconds. */
export function refinePanels(panels: Panel[], shortest: number, rough: (span: Interval) => boolean): Panel[] {
  const done: Panel[] = [];
  const visit = (panel: Panel): void => {
    const [start, stop] = spanOf(panel);
    if (rough([start, stop]) && stop - start > shortest) {
      visit(clipGtis(panel, start, (start + stop) / 2));
      visit(clipGtis(panel, (start + stop) / 2, stop));
    } else if (done.push(panel) > MAX_PANELS) {
      throw new IrfError("too-large", `the track needs more than ${MAX_PANELS} steps; ask for fewer GTIs at a time`);
    }
  };
  panels.forEach(visit);
  return done;
}

/** Refuses a track that goes below the horizon. */
export function panelsOf(track: Track, gtis: Interval[], followsAzimuth: boolean): Panel[] {
  if (goodTime(gtis) > MAX_GOOD_TIME)
    throw new IrfError(
      "invalid-parameter",
      `the run lasts ${(goodTime(gtis) / 3600).toFixed(1)} h; the limit is ${MAX_GOOD_TIME / 3600} h of good time`,
    );
  return refinePanels([gtis], SHORTEST_PANEL, ([start, stop]) => {
    const [first, last] = [aboveHorizon(track, start), aboveHorizon(track, stop)];
    const airMassRatio = Math.cos(first.zenith * RADIANS_PER_DEGREE) / Math.cos(last.zenith * RADIANS_PER_DEGREE);
    return (
      stop - start > LONGEST_PANEL ||
      separation([first.azimuth, 90 - first.zenith], [last.azimuth, 90 - last.zenith]) > LONGEST_ARC ||
      Math.abs(Math.log(airMassRatio)) > MOST_LOG_AIR_MASS ||
      (followsAzimuth && azimuthSeparation(first.azimuth, last.azimuth) > MOST_AZIMUTH)
    );
  });
}

/**
 * The two-point Gauss rule whose weight function is 1 within the GTIs and 0 in their gaps, from that function's
 * moments (Golub and Welsch 1969, Math. Comp. 23, 221). It is exact for cubics, however many gaps there are.
 */
export function gaussRule(panel: Panel): { time: Instant; seconds: number }[] {
  const [origin] = panel[0];
  const integral = (power: number, about: number): number =>
    panel.reduce(
      (total, [start, stop]) => total + ((stop - origin - about) ** power - (start - origin - about) ** power) / power,
      0,
    );
  const seconds = integral(1, 0);
  if (!(seconds > 0)) return [{ time: origin, seconds: 1 }];
  const mean = integral(2, 0) / seconds;
  const variance = integral(3, mean) / seconds;
  const shift = integral(4, mean) / seconds / (2 * variance);
  const reach = Math.sqrt(shift * shift + variance);
  return [-1, 1].map((side) => ({
    time: origin + mean + shift + side * reach,
    seconds: (seconds * (reach - side * shift)) / (2 * reach),
  }));
}
