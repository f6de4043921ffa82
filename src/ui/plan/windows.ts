// A plan's column of windows: bars on the nights, or for a long span the hours of each month.
import type { PlanHead } from "../../api/planning.js";
import { fill, html, svg } from "../dom.js";
import { counted, formatDuration } from "../format.js";
import { HOUR, secondsOf } from "../night/span.js";
import { clockTime } from "../plots/axes.js";
import { spanOf, type Row, type Span } from "./row.js";
import { timeAxis, type TimeAxis } from "./time-axis.js";

const WIDTH = 1000;
/** More nights make bars too thin to see. */
const MOST_NIGHTS = 35;
const NO_WINDOW = {
  sun: "it does not get dark",
  zenith: "too low while it is dark",
  moon: "the Moon is in the way",
  grid: "outside the grid",
  duration: "its windows are too short",
};

export interface WindowsColumn {
  heading: HTMLElement;
  cell(row: Row): HTMLElement;
  byMonth: boolean;
}

function heading(name: string, ticks: TimeAxis["ticks"]): HTMLElement {
  const labels = ticks.map(({ place, label }) => {
    const tick = html("span", {}, label);
    tick.style.setProperty("--place", String(place));
    return tick;
  });
  return html(
    "th",
    { scope: "col", class: "windows" },
    name,
    html("div", { class: "ruler", "aria-hidden": "true" }, ...labels),
  );
}

/** The parts of a window that lie in none of `gaps`, which are in order. */
function without([start, stop]: Span, gaps: Span[]): Span[] {
  const inside = gaps.filter(([from, to]) => to > start && from < stop);
  const edges = [start, ...inside.flat(), stop];
  return edges.flatMap((from, k): Span[] => (k % 2 === 0 && edges[k + 1] > from + 1 ? [[from, edges[k + 1]]] : []));
}

function nightBars(row: Row, { placeOf, ticks }: TimeAxis, moonless: Span[]): Element {
  const x = (seconds: number): string => (WIDTH * placeOf(seconds)).toFixed(1);
  const bars = (spans: Span[], top: number): string =>
    spans.map(([start, stop]) => `M${x(start)},${top}H${x(stop)}V11H${x(start)}Z`).join("");
  const paths = {
    rules: ticks.map(({ place }) => `M${WIDTH * place},0V14`).join(""),
    window: bars(row.windows, 3),
    moonlit: bars(row.moonlit ? row.windows.flatMap((window) => without(window, moonless)) : [], 3),
    beyond: bars(row.beyond, 7),
    best: row.best_time ? `M${x(secondsOf(row.best_time))},0V14` : "",
  };
  const frame = { viewBox: `0 0 ${WIDTH} 14`, preserveAspectRatio: "none", "aria-hidden": "true" };
  return svg("svg", frame, ...Object.entries(paths).map(([name, d]) => svg("path", { class: name, d })));
}

/** "2027-01" and so on, for each month that has a dark hour. */
const monthsOf = ({ dark }: PlanHead): string[] => [...new Set(dark.flat().map((time) => time.slice(0, 7)))];

function monthBars({ months: own = [] }: Row, months: string[], most: number): Element {
  const cells = months.map((month) => {
    const seconds = own.find((each) => each.month === month)?.duration ?? 0;
    const cell = html("span", { title: `${month}: ${formatDuration(seconds)}` }, String(Math.round(seconds / HOUR)));
    cell.style.setProperty("--share", String(seconds / most));
    return cell;
  });
  return html("div", { class: "months" }, ...cells);
}

const clocks = (span: Span): string => span.map(clockTime).join("–");

/** Its times are written only when it is opened. */
function windowTimes({ windows, extrapolated, moonlit }: Row, oneNight: boolean): HTMLElement {
  const when = oneNight ? windows.map(clocks).join(", ") : counted(windows.length, "window");
  const words = [when, extrapolated && "extrapolated", moonlit && "moonlit"].filter(Boolean).join(" · ");
  const [summary, list] = [html("summary", {}, words), html("ul")];
  const line = (span: Span): HTMLElement =>
    html(
      "li",
      {},
      `${new Date(1000 * span[0]).toISOString().slice(0, 10)} ${clocks(span)} UTC, ${formatDuration(span[1] - span[0])}`,
    );
  const details = html("details", {}, summary, list);
  details.addEventListener("toggle", () => fill(list, ...(details.open ? windows.map(line) : [])));
  return details;
}

export function windowsColumn(head: PlanHead, rows: Row[], eveningOf: (time: string) => string): WindowsColumn {
  const [axis, months, moonless] = [timeAxis(head.dark, eveningOf), monthsOf(head), head.moonless.map(spanOf)];
  const byMonth = head.dark.length > MOST_NIGHTS;
  const most = rows.reduce((found, row) => Math.max(found, ...(row.months ?? []).map(({ duration }) => duration)), 1);
  const monthTicks = months.map((month, k) => ({
    place: (k + 0.5) / months.length,
    label: new Date(month).toLocaleString("en", { month: months.length > 7 ? "narrow" : "short", timeZone: "UTC" }),
  }));
  return {
    byMonth,
    heading: byMonth
      ? heading(`Hours by month, from ${months[0]}`, monthTicks)
      : heading(axis.oneNight ? "Windows (UTC)" : "Windows, by evening", axis.ticks),
    cell(row) {
      if (row.no_window)
        return html("td", { class: "windows" }, html("small", {}, `No window: ${NO_WINDOW[row.no_window]}`));
      const bars = byMonth ? monthBars(row, months, most) : nightBars(row, axis, moonless);
      return html("td", { class: "windows" }, bars, windowTimes(row, axis.oneNight));
    },
  };
}
