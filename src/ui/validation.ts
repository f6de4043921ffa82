// How well each method recovers a node that was left out.
import type { Point } from "../api/common.js";
import type { GridAnswer as Grid, ValidationAnswer as Validation } from "../api/grids.js";
import { getJson, gridUrl } from "./api.js";
import { bar, button, fill, html, type Child } from "./dom.js";
import { follow, type Follower } from "./follow.js";
import { counted, formatNumber, formatPercent, formatPoint } from "./format.js";
import { card, notice, problemNotice, warningList } from "./notice.js";

/** Up to these the service validates a grid within a second or two; a larger one waits to be asked. */
const UNASKED = { nodes: 24, cells: 4e6 };

/** A distance between distributions is no share of anything, so it stands apart and is no percentage. */
const GROUPS = [
  { heading: "Relative error", distances: false, format: (error: number | null) => formatPercent(error, 2) },
  {
    heading: "Kolmogorov–Smirnov distance, from 0 to 1",
    distances: true,
    format: (distance: number | null) => formatNumber(distance, 2),
  },
];

function isSmall({ nodes, tables }: Grid): boolean {
  const sizes = Object.values(tables).map((table) => table?.shape.reduce((product, length) => product * length) ?? 0);
  return nodes.length <= UNASKED.nodes && nodes.length * sizes.reduce((sum, size) => sum + size, 0) <= UNASKED.cells;
}

/** By the name of their row. */
function scoresOf({
  components,
  counts,
  total_counts: total,
}: Validation): [string, NonNullable<Validation["counts"]>][] {
  const named = Object.entries(components).map(([name, scores]) => [name.toUpperCase(), scores] as const);
  return Object.entries({
    ...Object.fromEntries(named),
    ...(counts && { Counts: counts }),
    ...(total && { "Total counts": total }),
  });
}

function groupRows(grid: Grid, validation: Validation, group: (typeof GROUPS)[number]): Child {
  const members = scoresOf(validation).filter(([, { measure }]) => /Kolmogorov/.test(measure) === group.distances);
  const rows = members.map(([component, { best, methods }]) => {
    const worstMean = Math.max(...Object.values(methods).map((errors) => errors?.mean ?? 0));
    const cells = grid.methods.map((method) => {
      const { mean = null, max = null, errors = [] } = methods[method] ?? {};
      if (mean === null) return html("td", { class: "absent" }, "–");
      const title = `Worst at ${formatPoint(grid, validation.nodes[errors.indexOf(max)].point)}`;
      return html(
        "td",
        { "data-colour": method, title },
        html(method === best ? "strong" : "span", {}, group.format(mean)),
        html("small", {}, ` max ${group.format(max)}`),
        bar(mean / worstMean || 0),
      );
    });
    return html("tr", {}, html("th", { scope: "row" }, component), ...cells);
  });
  const heading = html("tr", {}, html("th", { scope: "rowgroup", colspan: grid.methods.length + 1 }, group.heading));
  return rows.length > 0 && html("tbody", {}, heading, ...rows);
}

function table(grid: Grid, validation: Validation): HTMLElement {
  const heads = grid.methods.map((method) => html("th", { scope: "col" }, method));
  const content = html(
    "table",
    {},
    html("thead", {}, html("tr", {}, html("td"), ...heads)),
    ...GROUPS.map((group) => groupRows(grid, validation, group)),
  );
  return html("div", { class: "scroll", tabindex: 0 }, content);
}

function report(grid: Grid, validation: Validation, goTo: (point: Point) => void): Child[] {
  const { components, warnings, simulate_next: next } = validation;
  const scored = Object.values(components).some(({ best }) => best !== null);
  const measures = scoresOf(validation).map(([name, { measure }]) => html("li", {}, `${name}: ${measure}`));
  const advice =
    next &&
    html(
      "p",
      {},
      "One more simulation would help most at ",
      button(formatPoint(grid, next), () => goTo(next), { class: "link" }),
      ".",
    );
  if (!scored) return [notice("calm", "Not validated:", warnings.join("; ")), advice ?? false];
  return [
    table(grid, validation),
    warnings.length > 0 && warningList(warnings),
    advice ?? false,
    html("details", {}, html("summary", {}, "What is measured"), html("ul", {}, ...measures)),
  ];
}

export function validationCard(grid: Grid, goTo: (point: Point) => void): { element: HTMLElement; start(): void } {
  const body = html("div", { class: "validation" });
  // One button for both, so that it keeps the focus.
  const action = button("", () => (action.textContent === "Cancel" ? offer() : validate()));
  const [text, prompt] = [html("span"), html("div", { class: "actions" })];
  fill(prompt, action, text);
  function ask(label: string, explanation: string): void {
    [action.textContent, text.textContent] = [label, explanation];
    if (!prompt.isConnected) fill(body, prompt);
  }
  const load: Follower<string> = follow({
    element: body,
    slow: true,
    load: getJson<Validation>,
    show: (validation) => fill(body, ...report(grid, validation, goTo)),
    fail: (problem) => fill(body, problemNotice(problem, validate)),
  });
  function validate(): void {
    ask("Cancel", "Leaving each node out in turn…");
    load(gridUrl(grid.id, "validation"));
  }
  function offer(): void {
    load.stop();
    ask("Validate", `Leaving out each of ${counted(grid.nodes.length, "node")} keeps the service busy for a while.`);
  }
  return {
    element: card("Validation", "mean error when a node is left out and estimated from the others", body),
    start: isSmall(grid) ? validate : offer,
  };
}
