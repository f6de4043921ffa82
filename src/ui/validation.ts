// How well each method recovers a node that was left out.
import type { Point } from "../api/common.js";
import type { GridAnswer as Grid, ValidationAnswer as Validation } from "../api/grids.js";
import { getJson, gridUrl } from "./api.js";
import { bar, button, fill, html, type Child } from "./dom.js";
import { follow } from "./follow.js";
import { formatPercent, formatPoint } from "./format.js";
import { card, notice, problemNotice, warningList } from "./notice.js";

function table(grid: Grid, { components, nodes }: Validation): HTMLElement {
  const rows = Object.entries(components).map(([component, { best, methods }]) => {
    const worstMean = Math.max(...Object.values(methods).map((errors) => errors?.mean ?? 0));
    const cells = grid.methods.map((method) => {
      const { mean = null, max = null, errors = [] } = methods[method] ?? {};
      if (mean === null) return html("td", { class: "absent" }, "–");
      const title = `Worst at ${formatPoint(grid, nodes[errors.indexOf(max)].point)}`;
      return html(
        "td",
        { "data-colour": method, title },
        html(method === best ? "strong" : "span", {}, formatPercent(mean, 2)),
        html("small", {}, ` max ${formatPercent(max, 2)}`),
        bar(mean / worstMean || 0),
      );
    });
    return html("tr", {}, html("th", { scope: "row" }, component.toUpperCase()), ...cells);
  });
  const heads = grid.methods.map((method) => html("th", { scope: "col" }, method));
  const content = html(
    "table",
    {},
    html("thead", {}, html("tr", {}, html("td"), ...heads)),
    html("tbody", {}, ...rows),
  );
  return html("div", { class: "scroll", tabindex: 0 }, content);
}

function report(grid: Grid, validation: Validation, goTo: (point: Point) => void): Child[] {
  const { components, warnings, simulate_next: next } = validation;
  const scored = Object.values(components).some(({ best }) => best !== null);
  const measures = Object.entries(components).map(([name, { measure }]) =>
    html("li", {}, `${name.toUpperCase()}: ${measure}`),
  );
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

export function validationCard(grid: Grid, goTo: (point: Point) => void): { element: HTMLElement; load(): void } {
  const body = html("div", { class: "validation" }, html("p", {}, "Leaving each node out in turn…"));
  const load: (url: string) => void = follow({
    element: body,
    load: getJson<Validation>,
    show: (validation) => fill(body, ...report(grid, validation, goTo)),
    fail: (problem, url) =>
      fill(
        body,
        problemNotice(problem, () => load(url)),
      ),
  });
  return {
    element: card("Validation", "mean error when a node is left out and estimated from the others", body),
    load: () => load(gridUrl(grid.id, "validation")),
  };
}
