// A plan as a table: the targets by rank, each with its windows on one time axis.
import type { PlanHead, PlanTarget } from "../../api/planning.js";
import { button, html, svg, type Child } from "../dom.js";
import { counted, formatDuration, formatEnergy, formatNumber } from "../format.js";
import { secondsOf } from "../night/span.js";
import { notice } from "../notice.js";
import { clockTime } from "../plots/axes.js";
import type { Plan } from "./stream.js";
import type { TimeAxis } from "./time-axis.js";

/** A target with its windows as the paths that draw them, and in words. */
export interface Row extends Omit<PlanTarget, "windows"> {
  paths: { window: string; beyond: string; best: string };
  when: string;
  moonlit: boolean;
}

const WIDTH = 1000;
/** More at once would make the page slow, and nobody reads them. */
const PAGE = 50;
const NO_WINDOW = {
  sun: "it does not get dark",
  zenith: "too low while it is dark",
  moon: "the Moon is in the way",
  grid: "outside the grid",
  duration: "its windows are too short",
};

export function condense({ windows, ...target }: PlanTarget, axis: TimeAxis): Row {
  const x = (time: string): string => (WIDTH * axis.placeOf(time)).toFixed(1);
  const bars = (intervals: string[][], top: number): string =>
    intervals.map(([start, stop]) => `M${x(start)},${top}H${x(stop)}V11H${x(start)}Z`).join("");
  const intervals = windows.map(({ start, stop }) => [start, stop]);
  const clocks = ([start, stop]: string[]): string => [start, stop].map((time) => clockTime(secondsOf(time))).join("–");
  return {
    ...target,
    paths: {
      window: bars(intervals, 3),
      beyond: bars(
        windows.flatMap((window) => window.extrapolated_parts),
        7,
      ),
      best: target.best_time ? `M${x(target.best_time)},0V14` : "",
    },
    when: axis.oneNight ? intervals.map(clocks).join(", ") : counted(windows.length, "window"),
    moonlit: windows.some((window) => window.moonlit),
  };
}

function ruler({ ticks, oneNight }: TimeAxis): HTMLElement {
  const labels = ticks.map(({ place, label }) => {
    const tick = html("span", {}, label);
    tick.style.setProperty("--place", String(place));
    return tick;
  });
  const name = oneNight ? "Windows (UTC)" : "Windows, by evening";
  return html(
    "th",
    { scope: "col", class: "windows" },
    name,
    html("div", { class: "ruler", "aria-hidden": "true" }, ...labels),
  );
}

function windowsCell(row: Row, { ticks }: TimeAxis): HTMLElement {
  if (row.no_window)
    return html("td", { class: "windows" }, html("small", {}, `No window: ${NO_WINDOW[row.no_window]}`));
  const rules = ticks.map(({ place }) => `M${WIDTH * place},0V14`).join("");
  const paths = Object.entries({ rules, ...row.paths }).map(([name, d]) => svg("path", { class: name, d }));
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} 14`, preserveAspectRatio: "none", "aria-hidden": "true" },
    ...paths,
  );
  const words = [row.when, row.extrapolated && "extrapolated", row.moonlit && "moonlit"].filter(Boolean).join(" · ");
  return html("td", { class: "windows" }, drawing, html("small", {}, words));
}

const figureNames = ({ significance }: PlanHead): string[] => [
  "Time",
  "Threshold",
  "Significance",
  `Time to ${significance}σ`,
];

function targetRow(row: Row, rank: number, { head, axis, choose }: Layout): HTMLElement {
  const figures = [
    formatDuration(row.duration || null),
    formatEnergy(row.energy_threshold_rate),
    row.duration && typeof row.significance === "number" ? `${formatNumber(row.significance)}σ` : "–",
    row.significance && !row.time_to_detection ? "not reached" : formatDuration(row.time_to_detection),
  ];
  const names = figureNames(head);
  const remarks = [
    ...(row.flux_from === "assumed" && row.significance ? ["if as bright as the Crab"] : []),
    ...(row.warnings ?? []),
  ];
  return html(
    "tr",
    {},
    html("td", { class: "rank" }, String(rank)),
    html(
      "th",
      { scope: "row" },
      button(row.name, () => choose(row), { class: "link", title: "Show its best night" }),
      ...remarks.map((remark) => html("small", {}, remark)),
    ),
    windowsCell(row, axis),
    ...figures.map((text, k) => html("td", { class: "number", "data-name": names[k] }, text)),
  );
}

function faults(rows: Row[]): Child {
  const texts = rows.flatMap(({ name, row, error }) => {
    if (!error) return [];
    const detail = error.detail.replace(`row ${row}: `, "");
    return `${row === undefined || name === `row ${row}` ? name : `${name} (row ${row})`}: ${detail}`;
  });
  if (!texts.length) return false;
  const more = texts.length > PAGE ? [`and ${texts.length - PAGE} more`] : [];
  const element = notice("error", `${counted(texts.length, "row")} left out:`, "");
  element.firstElementChild?.append(
    html("ul", { class: "warnings" }, ...[...texts.slice(0, PAGE), ...more].map((text) => html("li", {}, text))),
  );
  return element;
}

interface Layout {
  head: PlanHead;
  axis: TimeAxis;
  choose: (row: Row) => void;
}

export function timeline({ head, rows, ranking }: Plan<Row>, axis: TimeAxis, choose: Layout["choose"]): Child[] {
  if (!ranking.length)
    return [faults(rows) || notice("calm", "The list has no targets.", "Its first line names the columns.")];
  const body = html("tbody");
  const more = button("", showMore);
  function showMore(): void {
    const first = body.rows.length;
    const page = ranking.slice(first, first + PAGE);
    body.append(...page.map((index, k) => targetRow(rows[index], first + k + 1, { head, axis, choose })));
    if (first) body.rows[first].querySelector("button")?.focus();
    more.textContent = `Show more (${ranking.length - body.rows.length} left)`;
    more.hidden = body.rows.length === ranking.length;
  }
  showMore();
  const heads = [
    html("th", { scope: "col", class: "rank", "aria-label": "Rank" }, "#"),
    html("th", { scope: "col" }, "Target"),
    ruler(axis),
    ...figureNames(head).map((name) => html("th", { scope: "col", class: "number" }, name)),
  ];
  const key = html(
    "div",
    { class: "reading" },
    html("span", { "data-colour": head.method }, "window"),
    rows.some((row) => row.extrapolated) && html("span", { "data-colour": "beyond" }, "extrapolated"),
    html("span", {}, "| best time, for which the threshold is given"),
    html("span", {}, head.ranked_by),
  );
  const table = html(
    "table",
    { class: "timeline", "data-colour": head.method },
    html("thead", {}, html("tr", {}, ...heads)),
    body,
  );
  return [faults(rows), table, more, key];
}
