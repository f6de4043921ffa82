// The timeline's axis: the dark hours side by side, without the days between them.
import { clockTime } from "../plots/axes.js";
import { HOUR, secondsOf } from "../night/span.js";

export interface TimeAxis {
  /** From 0 to 1, for a time in s since 1970. */
  placeOf: (seconds: number) => number;
  ticks: { place: number; label: string }[];
  oneNight: boolean;
}

const MOST_TICKS = 5;

export function timeAxis(dark: string[][], eveningOf: (time: string) => string): TimeAxis {
  let total = 0;
  const nights = dark.map(([start, stop]) => {
    const night = { start: secondsOf(start), length: secondsOf(stop) - secondsOf(start), before: total };
    total += night.length;
    return night;
  });
  function place(seconds: number): number {
    const night = nights.findLast(({ start }) => start <= seconds);
    return night ? (night.before + Math.min(seconds - night.start, night.length)) / total : 0;
  }
  function hours({ start, length }: (typeof nights)[number]): TimeAxis["ticks"] {
    const step = HOUR * Math.ceil(length / HOUR / MOST_TICKS);
    const first = step * Math.ceil(start / step);
    return Array.from({ length: Math.ceil((start + length - first) / step) }, (_, index) => first + index * step).map(
      (seconds) => ({ place: place(seconds), label: clockTime(seconds) }),
    );
  }
  const dates = nights
    .map(({ before }, index) => ({ place: before / total, label: eveningOf(dark[index][0]).slice(5) }))
    .filter((_, index) => index % Math.ceil(nights.length / MOST_TICKS) === 0);
  const oneNight = nights.length === 1;
  return { placeOf: place, ticks: oneNight ? hours(nights[0]) : dates, oneNight };
}
