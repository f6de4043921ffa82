// One grid's page: it holds the state, and passes each change on to the parts.
import type { Point } from "../api/common.js";
import type { GridAnswer as Grid } from "../api/grids.js";
import { methodControls, pointControls } from "./controls.js";
import { keepPlotInSight, leaveRoomFor } from "./dock.js";
import { button, fill, html } from "./dom.js";
import { estimateLoader, type Selection } from "./estimate.js";
import { fold } from "./fold.js";
import { follow } from "./follow.js";
import { counted } from "./format.js";
import { GridMap } from "./map/map.js";
import { nightCard } from "./night/night.js";
import { card, notice, ownWarnings, warningList } from "./notice.js";
import { planner } from "./plan/plan.js";
import { areaError } from "./plots/area-error.js";
import { energyPanels } from "./plots/panels.js";
import { hasProfiles, profiles } from "./plots/profiles.js";
import { sensitivity } from "./sensitivity.js";
import { shareButtons } from "./share.js";
import { pageAddress, placeOf, readState, type Change, type Night } from "./state.js";
import { readouts, refusalNotice, statusNotice, templateRows } from "./summary.js";
import { validationCard } from "./validation.js";

/** Browsers limit how often a page may change its address. */
const ADDRESS_DELAY_MILLISECONDS = 200;

export interface View {
  element: HTMLElement;
  actions: HTMLElement[];
  address(): string;
  /** Call it once the element is in the page. */
  start(): void;
}

function about(
  { title, description, synthetic, nodes, revision, warnings }: Grid,
  warningsCard: HTMLElement | false,
): HTMLElement {
  return html(
    "div",
    { class: "about" },
    html("h1", {}, title),
    synthetic && html("span", { class: "badge", title: "From an analytic model; not for science" }, "synthetic"),
    html("small", {}, `${counted(nodes.length, "node")} · revision ${revision}`),
    warningsCard &&
      button(counted(warnings.length, "warning"), () => warningsCard.scrollIntoView(), { class: "badge" }),
    description && html("p", {}, description),
  );
}

/** `others` are the IDs of the other grids. `reload` is called when answers come from another revision than `grid`. */
export function gridView(grid: Grid, search: URLSearchParams, others: string[], reload: () => void): View {
  const { state: initial, ignored } = readState(grid, search, others);
  let state = initial;
  /** The last point that an answer showed to be inside the grid, as JSON. */
  let pointInside = "";
  let addressTimer: number | undefined;
  const writeAddress = (): void => {
    if (element.isConnected) history.replaceState(null, "", pageAddress(grid, state));
  };
  const change: Change = (changes) => {
    state = { ...state, ...changes };
    clearTimeout(addressTimer);
    addressTimer = window.setTimeout(writeAddress, ADDRESS_DELAY_MILLISECONDS);
    show();
  };
  const move = (point: Point): void => change({ point: { ...state.point, ...point } });

  const map = new GridMap(grid, move);
  const pointRows = pointControls(grid, () => state, change);
  const methods = methodControls(grid, change);
  const night = nightCard(grid, change, (points, target) => map.showTrack(points, target));
  const validation = validationCard(grid, move);
  const panels = energyPanels(grid);
  const showNight = (chosen: Night): void => {
    change({ night: chosen });
    night.element.scrollIntoView({ block: "start" });
  };
  const folds = [
    "aeff" in grid.tables && fold("error", areaError(grid), change),
    hasProfiles(grid) && fold("profiles", profiles(grid, change), change),
    fold("sensitivity", sensitivity(grid, others, change), change),
  ].filter((part) => part !== false);
  const plan = fold("plan", planner(grid, others, change, showNight), change);
  const sliders = html("div", { class: "sliders" }, ...pointRows.map((row) => row.element));
  sliders.addEventListener("input", () => keepPlotInSight(sliders));
  const status = html("div", { role: "status", class: "status" }, notice("calm", "Estimating…", ""));
  const warnings = html("div", { class: "answer-warnings" });
  const figures = html("dl", { class: "readouts card" }, ...readouts(grid));
  const gridWarnings = grid.warnings.length > 0 && card("Warnings about the grid", "", warningList(grid.warnings));
  const templates = html("ul", { class: "templates" });

  const side = html(
    "div",
    { class: "side" },
    card("Point", "", map.element, sliders, methods.element),
    card("Templates in use", "weight", templates),
  );
  const results = html(
    "div",
    { class: "results" },
    ignored.length > 0 && notice("warning", "Part of the address was ignored:", ignored.join(", ")),
    status,
    warnings,
    figures,
    panels.element,
    ...folds.map((part) => part.element),
    night.element,
    plan.element,
    validation.element,
    gridWarnings,
  );
  const element = html("div", { class: "view" }, about(grid, gridWarnings), side, results);

  const followEstimate = follow({
    element: results,
    load: estimateLoader(grid),
    show(estimate, { point }: Selection) {
      const [{ performance }] = estimate.methods;
      if (!element.isConnected) return;
      if (performance.revision !== grid.revision) {
        writeAddress();
        return reload();
      }
      const answers = estimate.methods.flatMap(({ performance, cuts }) => [performance, ...Object.values(cuts)]);
      fill(status, statusNotice(grid, estimate));
      fill(
        warnings,
        ownWarnings(
          grid,
          answers.flatMap((answer) => answer.warnings),
        ),
      );
      fill(figures, ...readouts(grid, estimate));
      fill(templates, ...templateRows(grid, performance.templates, move));
      map.showTemplates(performance.templates, point, performance.extrapolated);
      element.classList.toggle("extrapolated", performance.extrapolated);
      if (!performance.extrapolated) pointInside = JSON.stringify(point);
      panels.show(estimate);
    },
    fail(problem, selection) {
      fill(status, refusalNotice(grid, problem, selection, change));
      fill(warnings);
      fill(figures, ...readouts(grid));
      fill(templates, html("li", {}, "None"));
      map.showTemplates([], selection.point, problem.code === "outside-grid");
      element.classList.remove("extrapolated");
      panels.clear(problem.title);
    },
  });

  function show(): void {
    const place = placeOf(state);
    element.dataset.colour = state.method;
    map.showPoint(state.point);
    for (const control of [...pointRows, methods, ...folds, night, plan]) control.show(state);
    followEstimate({ ...place, compare: state.compare });
    panels.followEdisp(place);
  }

  return {
    element,
    actions: shareButtons(grid, () => ({ ...state, inside: JSON.stringify(state.point) === pointInside })),
    address: () => pageAddress(grid, state),
    start() {
      show();
      validation.start();
      leaveRoomFor(sliders, element);
    },
  };
}
