// Chooses a grid from the catalogue and opens it.
import type { CatalogueAnswer, GridAnswer as Grid } from "../api/grids.js";
import { addressOf, asProblem, getJson, gridUrl } from "./api.js";
import { button, byId, fill, html } from "./dom.js";
import { stopAllLoads } from "./follow.js";
import { notice, problemNotice } from "./notice.js";
import { discardCharts, repaintCharts } from "./plots/chart.js";
import { useTheme } from "./theme.js";
import { gridView, type View } from "./view.js";
import { takeLinkedList } from "./plan/list.js";
import { addressFor } from "./state.js";

const main = byId("main");
const picker = byId<HTMLSelectElement>("grid");
/** Abandoned by the next, so that a slow one cannot overwrite it. */
let opening = new AbortController();

let shown: View | undefined;

function showMessage(message: HTMLElement): void {
  shown = undefined;
  stopAllLoads();
  discardCharts();
  fill(byId("actions"));
  fill(main, html("div", { class: "message" }, message));
}

function listGrids(grids: CatalogueAnswer["grids"], chosen: string): void {
  const options = grids.map(({ id, status }) =>
    html("option", { value: id }, status === "error" ? `${id} (error)` : id),
  );
  fill(picker, ...options).value = chosen;
  picker.disabled = grids.length === 0;
}

/** One that is loaded opens at once; one that is not yet is loaded by asking for it. */
function firstGrid(grids: CatalogueAnswer["grids"]): string | undefined {
  const rank = ({ status }: CatalogueAnswer["grids"][number]): number =>
    status === "ready" ? 0 : status === "error" ? 2 : 1;
  return grids.toSorted((a, b) => rank(a) - rank(b)).at(0)?.id;
}

async function open(): Promise<void> {
  opening.abort();
  const { signal } = (opening = new AbortController());
  const search = new URLSearchParams(location.search);
  takeLinkedList();
  main.setAttribute("aria-busy", "true");
  try {
    const { grids } = await getJson<CatalogueAnswer>(addressOf("v1/grids", {}), signal);
    const id = search.get("grid") || firstGrid(grids);
    listGrids(grids, id ?? "");
    if (id === undefined) {
      const advice =
        "Put a folder of FITS templates into the folder that `irfserve serve --grids` names, " +
        "or start the service without --grids to see the demo grids.";
      return showMessage(notice("calm", "There are no grids yet.", advice, button("Look again", open)));
    }
    showMessage(notice("calm", "Loading", `${id}…`));
    const grid = await getJson<Grid>(gridUrl(id), signal);
    const view = gridView(
      grid,
      search,
      grids.flatMap((other) => (other.id === id || other.status === "error" ? [] : other.id)),
      () => void open(),
    );
    shown = view;
    document.title = `${grid.title} · irfserve`;
    fill(main, view.element);
    fill(byId("actions"), ...view.actions);
    view.start();
  } catch (error) {
    if (!signal.aborted) showMessage(problemNotice(asProblem(error), open));
  } finally {
    if (!signal.aborted) main.setAttribute("aria-busy", "false");
  }
}

useTheme(repaintCharts);
picker.addEventListener("change", () => {
  const address = shown?.address() ?? location.href;
  history.replaceState(null, "", address);
  // At once, so that the old view cannot write its address over the new one.
  showMessage(notice("calm", "Loading", `${picker.value}…`));
  history.pushState(null, "", addressFor(picker.value, address));
  void open();
});
addEventListener("popstate", () => {
  showMessage(notice("calm", "Loading…", ""));
  void open();
});
void open();
