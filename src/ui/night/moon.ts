// The Moon during one night.
import type { TrackSample } from "../../api/runs.js";
import { html } from "../dom.js";
import { clockTime } from "../plots/axes.js";
import type { Curve } from "../plots/drawing.js";
import { secondsOf } from "./span.js";

const isUp = ({ moon_altitude: altitude }: TrackSample): boolean => altitude > 0;

/** Its zenith angle, while it is up. */
export function moonCurve(samples: TrackSample[], x: number[]): Curve {
  const y = samples.map((sample) => (isUp(sample) ? 90 - sample.moon_altitude : null));
  return { label: "Moon", colour: "moon", overlaid: true, x, y };
}

/** `samples` run from sunset to sunrise. */
export function moonRemark(samples: TrackSample[]): HTMLElement {
  const up = samples.filter(isUp);
  if (!up.length) return html("p", {}, "The Moon is down all night.");
  const events = samples.flatMap((sample, index) =>
    index > 0 && isUp(sample) !== isUp(samples[index - 1])
      ? `${isUp(sample) ? "rises" : "sets"} by ${clockTime(secondsOf(sample.time))} UTC`
      : [],
  );
  const { moon_illumination: lit, moon_separation: separation } = up[Math.floor(up.length / 2)];
  const looks = `${Math.round(100 * lit)}% lit and ${Math.round(separation)}° from the target`;
  return html("p", {}, `The Moon ${events.join(" and ") || "is up all night"}; it is ${looks}.`);
}

/** Whether it shines on some of the target's dark time. */
export const isMoonlit = (dark: TrackSample[]): boolean =>
  dark.some((sample) => isUp(sample) && sample.status === "ok");
