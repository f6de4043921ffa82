// A pasted list of targets, planned when that is asked for.
import type { GridAnswer as Grid } from "../../api/grids.js";
import type { PlanHead } from "../../api/planning.js";
import { gridUrl } from "../api.js";
import { button, fill, html, labelled, setAttributes } from "../dom.js";
import type { FoldContent } from "../fold.js";
import { follow, type Follower } from "../follow.js";
import { counted } from "../format.js";
import { eveningOf, nightsQuery } from "../night/span.js";
import { ownWarnings, problemNotice } from "../notice.js";
import { settingFields } from "../setting-fields.js";
import { isDate, today, type Change, type Night, type State } from "../state.js";
import { storage } from "../storage.js";
import { readPlan } from "./stream.js";
import { timeAxis, type TimeAxis } from "./time-axis.js";
import { condense, timeline, type Row } from "./timeline.js";

/** A list is too long for an address, so it is kept for the tab. */
const LIST_KEY = "irfserve-targets";
const EXAMPLE = "name,ra,dec,flux_crab\nCrab Nebula,83.633,22.0145,1\nMrk 421,11:04:27,+38:12:32,0.3";

interface PlanRequest {
  url: string;
  list: string;
  /** Makes a second press plan again. */
  serial: number;
}

function planUrl(grid: Grid, longitude: number, state: State): string {
  const { nights = 1, zenith_max, moon_lit: lit, moon_distance: distance } = state.settings;
  // Without a limit on its phase the Moon must be down, as the field says.
  const moon = lit === undefined ? { moon_altitude_max: 0 } : { moon_illumination_max: lit / 100 };
  const query = nightsQuery(longitude, state.from ?? today(), nights, state);
  return gridUrl(grid.id, "plan", { ...query, zenith_max, ...moon, moon_separation_min: distance, format: "ndjson" });
}

function listField(): HTMLTextAreaElement {
  const list = html("textarea", { rows: 4, required: true, spellcheck: "false", wrap: "off", placeholder: EXAMPLE });
  list.value = storage("sessionStorage")?.getItem(LIST_KEY) ?? "";
  list.addEventListener("change", () => {
    try {
      storage("sessionStorage")?.setItem(LIST_KEY, list.value);
    } catch {
      // It is over the browser's quota, and an older list must not come back in its place.
      storage("sessionStorage")?.removeItem(LIST_KEY);
    }
  });
  return list;
}

export function planner(grid: Grid, longitude: number, change: Change, showNight: (night: Night) => void): FoldContent {
  let [url, firstEvening, serial] = ["", today(), 0];
  let shown: PlanRequest | undefined;
  const list = listField();
  const date = html("input", { type: "date", required: true });
  date.addEventListener("change", () => isDate(date.value) && change({ from: date.value }));
  const fields = settingFields(["nights", "zenith_max", "moon_lit", "moon_distance"], change);
  // One button for both, so that it keeps the focus.
  const action = button("Plan", () => (progress.hidden ? start() : cancel()), { class: "primary" });
  const progress = html("progress", { hidden: true, "aria-label": "Progress" });
  const status = html("span", { role: "status" });
  const result = html("div", { class: "plan-result" });
  const settings = html("div", { class: "form" }, labelled("First evening", date), ...fields.elements);
  const form = html(
    "form",
    { class: "plan-form" },
    labelled("List: name, ra, dec and, if you like, a spectrum", list),
    settings,
    html("div", { class: "actions" }, action, progress, status),
  );

  function rest(text: string): void {
    [action.textContent, progress.hidden, status.textContent] = ["Plan", true, text];
  }
  function noteChanges(): void {
    if (!shown || !progress.hidden) return;
    const outdated = shown.url !== url || shown.list !== list.value;
    result.classList.toggle("outdated", outdated);
    status.textContent = outdated ? "The plan below is for other settings or targets. Plan again." : "";
  }
  function choose({ ra, dec, best_time: best }: Row): void {
    if (ra !== undefined && dec !== undefined)
      showNight({ ra, dec, date: best ? eveningOf(longitude, best) : firstEvening });
  }
  const axisOf = ({ dark }: PlanHead): TimeAxis => timeAxis(dark, (time) => eveningOf(longitude, time));
  const load: Follower<PlanRequest> = follow({
    element: result,
    load: (asked, signal) =>
      readPlan(asked.url, asked.list, signal, {
        condenser(head) {
          const axis = axisOf(head);
          return (target) => condense(target, axis);
        },
        progress(value, max) {
          if (signal.aborted) return;
          setAttributes(progress, { value, max });
          status.textContent = `${value} of ${counted(max, "target")}`;
        },
      }),
    show(plan, asked) {
      shown = asked;
      rest("");
      fill(result, ...timeline(plan, axisOf(plan.head), choose), ownWarnings(grid, plan.head.warnings));
      noteChanges();
    },
    fail(problem) {
      rest("");
      fill(result, problemNotice(problem, start));
    },
  });
  function start(): void {
    if (!form.reportValidity()) return;
    shown = undefined;
    fill(result).classList.remove("outdated");
    [action.textContent, status.textContent] = ["Cancel", "Reading the list…"];
    setAttributes(progress, { hidden: false, value: undefined });
    load({ url, list: list.value, serial: ++serial });
  }
  function cancel(): void {
    if (progress.hidden) return;
    load.stop();
    rest("Cancelled.");
  }
  list.addEventListener("input", noteChanges);

  return {
    element: html("div", {}, form, result),
    show(state) {
      [url, firstEvening] = [planUrl(grid, longitude, state), state.from ?? today()];
      if (document.activeElement !== date) date.value = firstEvening;
      fields.show(state.settings);
      noteChanges();
    },
    stop: cancel,
  };
}
