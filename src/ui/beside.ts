// A second grid, for comparing two arrays.
import type { GridAnswer as Grid } from "../api/grids.js";
import { asProblem, getJson, gridUrl, type Problem } from "./api.js";
import type { Control } from "./controls.js";
import { html, labelled } from "./dom.js";
import { centreOf } from "./map/geometry.js";
import type { Change, Place } from "./state.js";

export function besideField(others: string[], change: Change): Control {
  const options = [html("option", { value: "" }, "none"), ...others.map((id) => html("option", { value: id }, id))];
  const choice = html("select", {}, ...options);
  choice.addEventListener("change", () => change({ beside: choice.value || undefined }));
  const element = labelled("Compare with", choice);
  element.hidden = !others.length;
  return { element, show: ({ beside = "" }) => void (choice.value = beside) };
}

/** What `ask` gives for the second grid, or why it gives nothing; the first grid's answer stands either way. */
export type Beside<Answer> = { id: string } & ({ grid: Grid; place: Place; answer: Answer } | { problem: Problem });

/** The axes that both grids have keep their values. The others are at the second grid's centre. */
export async function askBeside<Answer>(
  id: string | undefined,
  own: Place,
  signal: AbortSignal,
  ask: (grid: Grid, place: Place) => Promise<Answer>,
): Promise<Beside<Answer> | undefined> {
  if (id === undefined) return undefined;
  try {
    const grid = await getJson<Grid>(gridUrl(id), signal);
    const axes = Object.entries(centreOf(grid)).map(([name, centre]) => [name, own.point[name] ?? centre] as const);
    const place = { ...own, point: Object.fromEntries(axes) };
    return { id, grid, place, answer: await ask(grid, place) };
  } catch (error) {
    return { id, problem: asProblem(error) };
  }
}
