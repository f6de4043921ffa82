// A plan as a table: the targets by rank, each with its windows and its figures.
import type { Beside } from "../beside.js";
import { button, html, type Child } from "../dom.js";
import { formatCuts, formatDuration, formatNumber, formatThreshold } from "../format.js";
import type { Row } from "./row.js";
import type { Plan } from "./stream.js";
import { windowsColumn } from "./windows.js";

/** More at once would make the page slow, and nobody reads them. */
const PAGE = 50;

/** A heading, and the text for the row of this index. */
type Figure = [name: string, textOf: (index: number) => string];

function figuresOf({ head, rows }: Plan<Row>): Record<"time" | "threshold" | "significance" | "detection", Figure> {
  const significance = ({ duration, significance: value }: Row): string =>
    duration && typeof value === "number" ? `${formatNumber(value)}σ` : "–";
  const detection = (row: Row): string =>
    row.significance && !row.best_livetime ? "not reached" : formatDuration(row.best_livetime);
  return {
    time: ["Time", (index) => formatDuration(rows[index].duration || null)],
    threshold: ["Threshold", (index) => formatThreshold(rows[index])],
    significance: ["Significance", (index) => significance(rows[index])],
    detection: [`Time to ${head.significance}σ at its best`, (index) => detection(rows[index])],
  };
}

function nameCell(row: Row, choose: (row: Row) => void): HTMLElement {
  const remarks = [
    ...(row.significance ? [formatCuts(row)] : []),
    ...(row.flux_from === "assumed" && row.significance ? ["if as bright as the Crab"] : []),
    ...(row.warnings ?? []).filter((_, k) => row.warning_codes?.[k] !== "threshold-bound"),
  ];
  const name = button(row.name, () => choose(row), { class: "link", title: "Show its most significant night" });
  return html("th", { scope: "row" }, name, ...remarks.map((remark) => html("small", {}, remark)));
}

export function timeline(
  plan: Plan<Row>,
  beside: Beside<Plan<Row>> | undefined,
  { eveningOf, choose }: { eveningOf: (time: string) => string; choose: (row: Row) => void },
): Child[] {
  const { head, rows, ranking } = plan;
  if (!ranking.length) return [];
  const windows = windowsColumn(head, rows, eveningOf);
  const second = beside && "answer" in beside ? figuresOf(beside.answer) : undefined;
  const others = second
    ? [second.time, second.detection].map(([name, textOf]): Figure => [
        `${beside?.id}: ${name.replace("T", "t")}`,
        textOf,
      ])
    : [];
  const figures = [...Object.values(figuresOf(plan)), ...others];
  const classOf = (figure: Figure): string => (others.includes(figure) ? "number second" : "number");
  const rowAt = (index: number, rank: number): HTMLElement =>
    html(
      "tr",
      {},
      html("td", { class: "rank" }, String(rank)),
      nameCell(rows[index], choose),
      windows.cell(rows[index]),
      ...figures.map((figure) => html("td", { class: classOf(figure), "data-name": figure[0] }, figure[1](index))),
    );

  const body = html("tbody");
  const more = button("", showMore);
  function showMore(): void {
    const first = body.rows.length;
    body.append(...ranking.slice(first, first + PAGE).map((index, k) => rowAt(index, first + k + 1)));
    if (first) body.rows[first].querySelector("button")?.focus();
    more.textContent = `Show more (${ranking.length - body.rows.length} left)`;
    more.hidden = body.rows.length === ranking.length;
  }
  showMore();
  const heads = [
    html("th", { scope: "col", class: "rank", "aria-label": "Rank" }, "#"),
    html("th", { scope: "col" }, "Target"),
    windows.heading,
    ...figures.map((figure) => html("th", { scope: "col", class: classOf(figure) }, figure[0])),
  ];
  const marks = [
    html("span", { "data-colour": head.method }, "dark"),
    rows.some((row) => row.moonlit) && html("span", { "data-colour": "moonlit" }, "moonlit"),
    rows.some((row) => row.extrapolated) && html("span", { "data-colour": "beyond" }, "extrapolated"),
    html("span", {}, "| best time, for which the threshold is given"),
  ];
  const key = html("div", { class: "reading" }, ...(windows.byMonth ? [] : marks), html("span", {}, head.ranked_by));
  const attributes = { class: second ? "timeline compared" : "timeline", "data-colour": head.method };
  return [html("table", attributes, html("thead", {}, html("tr", {}, ...heads)), body), more, key];
}
