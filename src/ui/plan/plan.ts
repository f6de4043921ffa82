// A pasted list of targets, planned when that is asked for.
import type { GridAnswer as Grid } from "../../api/grids.js";
import { gridUrl, Problem, type Query } from "../api.js";
import { askBeside, besideField } from "../beside.js";
import { button, fill, html, labelled, setAttributes } from "../dom.js";
import type { FoldContent } from "../fold.js";
import { follow } from "../follow.js";
import { counted } from "../format.js";
import { copy, curlLine, download, pythonLine, safeName } from "../hand-over.js";
import { eveningOf, nightsQuery } from "../night/span.js";
import { notice, problemNotice } from "../notice.js";
import { settingFields } from "../setting-fields.js";
import type { Settings } from "../settings.js";
import { isDate, placeOf, today, type Change, type Night, type Place } from "../state.js";
import { savedList, saveList } from "./list.js";
import { planRemarks } from "./remarks.js";
import { condense, type Row } from "./row.js";
import { readPlan, type Plan } from "./stream.js";
import { timeline } from "./timeline.js";

const EXAMPLE = "name,ra,dec,flux_crab\nCrab Nebula,83.633,22.0145,1\nMrk 421,11:04:27,+38:12:32,0.3";
const LIST_FILE = "targets.csv";
const NO_SITE = "it has no site. Add `site: { latitude, longitude, height }` to its grid.yaml.";

interface Limits {
  place: Place;
  settings: Settings;
  from: string;
  beside?: string;
}

interface Asked extends Limits {
  list: string;
  /** Makes a second press plan again. */
  serial: number;
}

function planQuery({ site }: Grid, { place, settings, from }: Limits): Query {
  if (!site) throw new Problem(422, "There is no plan", NO_SITE);
  const { nights = 1, zenith_max, moon_lit: lit, moon_distance: distance } = settings;
  // With neither limit, the service wants the Moon down.
  const moon = { moon_illumination_max: lit === undefined ? undefined : lit / 100, moon_separation_min: distance };
  return {
    ...nightsQuery(site.longitude, from, nights, place),
    zenith_max,
    ...moon,
    optimise: "true",
    rank_by: "best_livetime",
  };
}

/** These are for the plan on show, whatever the fields say by now. */
function handOverButtons(grid: Grid, asked: Asked): HTMLElement {
  const query = planQuery(grid, asked);
  const [url, name] = [
    gridUrl(grid.id, "plan", { ...query, format: "csv" }),
    `${safeName([grid.id, "plan", asked.from])}.csv`,
  ];
  const advice = `Save the list as ${LIST_FILE} first.`;
  return html(
    "div",
    { class: "actions" },
    button("Download CSV", () => download(url, name, asked.list)),
    button("Copy curl for the plan", () => copy(curlLine(url, name, LIST_FILE), advice)),
    button("Copy Python for the plan", () => copy(pythonLine("plan", [grid.id, LIST_FILE], query), advice)),
  );
}

export function planner(grid: Grid, others: string[], change: Change, showNight: (night: Night) => void): FoldContent {
  if (!grid.site) return { element: notice("calm", "There is no plan for this grid:", NO_SITE), show() {}, stop() {} };
  const { longitude } = grid.site;
  let limits: Limits;
  let shown: Asked | undefined;
  let serial = 0;
  const list = html("textarea", { rows: 4, required: true, spellcheck: "false", wrap: "off", placeholder: EXAMPLE });
  list.value = savedList();
  const date = html("input", { type: "date", required: true });
  date.addEventListener("change", () => isDate(date.value) && change({ from: date.value }));
  const fields = settingFields(["nights", "zenith_max", "moon_lit", "moon_distance"], change);
  const second = besideField(others, change);
  // One button for both, so that it keeps the focus.
  const action = html("button", { type: "button", class: "primary" }, "Plan");
  const progress = html("progress", { hidden: true, "aria-label": "Progress" });
  const status = html("span", { role: "status" });
  const result = html("div", { class: "plan-result" });
  const form = html(
    "form",
    { class: "plan-form" },
    labelled("List: name, ra, dec and, if you like, a spectrum", list),
    html("div", { class: "form" }, labelled("First evening", date), ...fields.elements, second.element),
    html("div", { class: "actions" }, action, progress, status),
    // Enter in a field presses this one, and so never cancels.
    html("button", { hidden: true }),
  );

  function rest(text: string): void {
    [action.textContent, progress.hidden, status.textContent] = ["Plan", true, text];
  }
  const meaning = (of: Limits): string => JSON.stringify([planQuery(grid, of), of.beside]);
  const isOutdated = (): boolean => !!shown && (meaning(shown) !== meaning(limits) || shown.list !== list.value);
  function noteChanges(): void {
    result.classList.toggle("outdated", isOutdated());
    if (shown && progress.hidden)
      status.textContent = isOutdated() ? "The plan below is for other settings or targets. Plan again." : "";
  }
  function choose({ name, ra, dec, bestWindow: window }: Row): void {
    if (ra !== undefined && dec !== undefined)
      showNight({ name, ra, dec, window, date: window ? eveningOf(longitude, window[1]) : (shown ?? limits).from });
  }
  function planOn(of: Grid, asked: Asked, signal: AbortSignal): Promise<Plan<Row>> {
    return readPlan(gridUrl(of.id, "plan", { ...planQuery(of, asked), format: "ndjson" }), asked.list, signal, {
      condense,
      progress(value, max) {
        if (signal.aborted) return;
        setAttributes(progress, { value, max });
        status.textContent = `${value} of ${counted(max, "target")}${of === grid ? "" : ` with ${of.id}`}`;
      },
    });
  }
  const load = follow({
    element: result,
    slow: true,
    load: async (asked: Asked, signal) => ({
      plan: await planOn(grid, asked, signal),
      beside: await askBeside(asked.beside, asked.place, signal, (other, place) =>
        planOn(other, { ...asked, place }, signal),
      ),
    }),
    show({ plan, beside }, asked) {
      shown = asked;
      rest("");
      const table = timeline(plan, beside, { eveningOf: (time) => eveningOf(longitude, time), choose });
      fill(
        result,
        ...planRemarks(grid, plan, beside),
        ...table,
        plan.ranking.length > 0 && handOverButtons(grid, asked),
      );
      noteChanges();
    },
    fail(problem) {
      shown = undefined;
      rest("");
      fill(result, problemNotice(problem, start)).classList.remove("outdated");
    },
  });
  function start(): void {
    if (!form.reportValidity()) return;
    load.stop();
    [action.textContent, status.textContent] = ["Cancel", "Reading the list…"];
    setAttributes(progress, { hidden: false, value: undefined });
    load({ ...limits, list: list.value, serial: ++serial });
  }
  action.addEventListener("click", ({ detail: clicks }) => {
    if (clicks > 1) return;
    if (progress.hidden) return start();
    load.stop();
    rest(shown ? "Cancelled. The plan below is the one before." : "Cancelled.");
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    start();
  });
  list.addEventListener("input", () => {
    saveList(list.value);
    noteChanges();
  });

  return {
    element: html("div", {}, form, result),
    show(state) {
      limits = { place: placeOf(state), settings: state.settings, from: state.from ?? today(), beside: state.beside };
      if (document.activeElement !== date) date.value = limits.from;
      fields.show(state.settings);
      second.show(state);
      noteChanges();
    },
    // A plan was asked for, so it goes on behind a folded card.
    stop() {},
  };
}
