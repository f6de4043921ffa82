// A target over one night: its track beside the Moon's, and the energy threshold along it.
import type { Point } from "../../api/common.js";
import type { GridAnswer as Grid } from "../../api/grids.js";
import type { TrackAnswer as Track, TrackSample } from "../../api/runs.js";
import { getJson, gridUrl } from "../api.js";
import type { Control } from "../controls.js";
import { button, fill, html, type Child } from "../dom.js";
import { follow } from "../follow.js";
import { formatEnergy, isBound, withUnit } from "../format.js";
import { card, notice, ownWarnings, problemNotice } from "../notice.js";
import { clockTime } from "../plots/axes.js";
import { Chart } from "../plots/chart.js";
import type { ChartSpec, Curve, Drawing } from "../plots/drawing.js";
import { offeredExtrapolation, type Change, type Night, type State } from "../state.js";
import { nightForm, targetName } from "./form.js";
import { isMoonlit, moonCurve, moonRemark } from "./moon.js";
import { HOUR, nightsQuery, secondsOf, STEP_SECONDS } from "./span.js";
import { colour } from "../theme.js";

/** The Sun's altitude in deg at the end of astronomical twilight. */
const DARK = -18;

function trackUrl(grid: Grid, longitude: number, { ra, dec, date }: Night, state: State): string {
  return gridUrl(grid.id, "track", { ra, dec, step: STEP_SECONDS, ...nightsQuery(longitude, date, 1, state) });
}

/** A plan's window as a tint, with a line at its best time. */
function windowMarks(times: string[], method: string): Drawing["backdrop"] {
  return (plot) => {
    const { ctx, bbox } = plot;
    const [start, best, stop] = times.map((time) => plot.valToPos(secondsOf(time), "x", true));
    ctx.fillStyle = `${colour(method)}22`;
    ctx.fillRect(start, bbox.top, stop - start, bbox.height);
    ctx.fillStyle = colour("text");
    ctx.fillRect(best - devicePixelRatio / 2, bbox.top, devicePixelRatio, bbox.height);
  };
}

function windowRemark(target: string, times: string[]): HTMLElement {
  const [start, best, stop] = times.map((time) => clockTime(secondsOf(time)));
  return html(
    "p",
    {},
    html("strong", {}, target),
    `: the window is from ${start} to ${stop} UTC (tinted). It stands highest at ${best} (the line).`,
  );
}

function drawings(
  samples: TrackSample[],
  method: string,
  bound: boolean,
  window?: string[],
): { track: Drawing; threshold: Drawing } {
  const x = samples.map(({ time }) => secondsOf(time));
  const [start, stop] = [x[0], x[x.length - 1]];
  const dark = x.filter((_, index) => samples[index].sun_altitude < DARK);
  const zeniths = samples.map(({ zenith }) => zenith);
  const frame: Omit<Drawing, "curves"> = {
    xRange: [start, stop],
    veiled: [
      [start, dark.at(0) ?? stop],
      [dark.at(-1) ?? stop, stop],
    ],
    rest: window ? secondsOf(window[1]) : x[zeniths.indexOf(Math.min(...zeniths))],
    backdrop: window && windowMarks(window, method),
  };
  // Dashed all along, and solid over it where the grid covers the target.
  const curves = (label: string, y: Curve["y"]): Curve[] => [
    { label, colour: method, style: "dashed", x, y },
    { label: "", colour: method, x, y: y.map((value, index) => (isCovered(samples[index]) ? value : null)) },
  ];
  const thresholds = samples.map((sample) => sample.energy_threshold_rate);
  return {
    track: { ...frame, curves: [...curves("zenith", zeniths), moonCurve(samples, x)] },
    threshold: { ...frame, curves: curves(bound ? "threshold, at most" : "threshold", thresholds) },
  };
}

const isCovered = ({ status, extrapolated }: TrackSample): boolean => status === "ok" && !extrapolated;

function remarks(grid: Grid, samples: TrackSample[], extrapolation: string, change: Change): Child[] {
  const duration = (test: (sample: TrackSample) => boolean): string | false =>
    samples.some(test) && withUnit((samples.filter(test).length * STEP_SECONDS) / HOUR, "h", 2);
  const extrapolated = duration((sample) => sample.extrapolated);
  const beyond = extrapolation === "none" ? "outside the grid" : "beyond the reach of the extrapolation";
  const outside = duration(({ status }) => status === "outside-grid");
  const offer = button("Extrapolate", () => change({ extrapolation: offeredExtrapolation(grid) }), { class: "link" });
  return [
    extrapolated &&
      notice("warning", "Extrapolated", `for ${extrapolated} (dashed), where the target is outside the grid.`),
    outside &&
      html("p", {}, `For ${outside} the target is up but ${beyond} (dashed). `, extrapolation === "none" && offer),
    moonRemark(samples),
  ];
}

export function nightCard(
  grid: Grid,
  change: Change,
  showTrack: (points: (Point | null)[], target: string) => void,
): Control {
  const { site } = grid;
  if (!site) {
    const advice = "Add `site: { latitude, longitude, height }` to its grid.yaml to follow a target.";
    return { element: card("Night", "", notice("calm", "This grid has no site.", advice)), show() {} };
  }
  let samples: TrackSample[] = [];
  const common: Pick<ChartSpec, "x" | "formatX" | "group" | "pick"> = {
    x: { label: "time (UTC)", scale: "time" },
    formatX: (seconds) => `${clockTime(seconds)} UTC`,
    group: "night",
    pick(index) {
      const { point } = samples[index];
      if (point) change({ point });
    },
  };
  const track = new Chart({
    ...common,
    title: "Track",
    y: { label: "zenith (deg)", scale: "linear", range: () => [0, 90], downward: true },
    formatY: (value) => withUnit(value, "deg"),
  });
  const threshold = new Chart({
    ...common,
    title: "Threshold",
    remark: "peak of a Crab-like rate",
    y: { label: "energy threshold (TeV)", scale: "log" },
    formatY: formatEnergy,
    empty: "No threshold along this track.",
  });
  const charts = html("div", { class: "charts", hidden: true }, track.element, threshold.element);
  const message = html("div", { class: "remarks" }, "Choose a target, or type its coordinates.");
  const form = nightForm(change);
  const remark = "sunset to sunrise, twilight shaded; click a moment to take its point";
  const element = card("Night", remark, form.element, charts, message);

  const showNothing = (reason: HTMLElement): void => {
    charts.hidden = true;
    showTrack([], "");
    fill(message, reason);
  };
  const load: (input: {
    url: string;
    method: string;
    extrapolation: string;
    target: string;
    window?: string[];
  }) => void = follow({
    element,
    load: ({ url }, signal) => getJson<Track>(url, signal),
    show(answer, { method, extrapolation, target, window }) {
      samples = answer.samples.filter((sample) => sample.sun_altitude < 0);
      if (samples.every(({ status }) => status === "below-horizon"))
        return showNothing(
          notice("calm", "The target is not up during this night.", "Choose another, or another night."),
        );
      charts.hidden = false;
      const drawn = drawings(samples, method, isBound(answer), window);
      track.draw(drawn.track);
      threshold.draw(drawn.threshold);
      // The track spans the day too, so its warning of moonlight may not hold for the night.
      const moonlit = isMoonlit(samples.filter((sample) => sample.sun_altitude < DARK));
      const warnings = answer.warnings.filter(
        (_, k) => answer.warning_codes[k] !== "sunlight" && (moonlit || answer.warning_codes[k] !== "moonlight"),
      );
      fill(
        message,
        window && windowRemark(target, window),
        ...remarks(grid, samples, extrapolation, change),
        ownWarnings(grid, warnings),
      );
      showTrack(
        samples.map(({ point }) => point),
        target,
      );
    },
    fail: (problem) => showNothing(problemNotice(problem, () => change({}))),
  });

  return {
    element,
    show(state) {
      form.show(state);
      if (state.night)
        load({
          url: trackUrl(grid, site.longitude, state.night, state),
          method: state.method,
          extrapolation: state.extrapolation,
          target: targetName(state.night),
          window: state.night.window,
        });
    },
  };
}
