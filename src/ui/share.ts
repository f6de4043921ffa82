// Taking the estimate along: as a file, as a command line or as a link.
import type { GridAnswer as Grid } from "../api/grids.js";
import { gridUrl, type Query } from "./api.js";
import { button } from "./dom.js";
import { copy, curlLine, download, pythonLine, safeName } from "./hand-over.js";
import { listFragment } from "./plan/list.js";
import { optionsQuery, pageAddress, today, type State } from "./state.js";

/** `inside`: the point is known to be inside the grid, where no extrapolation needs naming. */
type Shown = State & { inside: boolean };

const irfsQuery = (state: Shown): Query => ({
  ...state.point,
  ...optionsQuery(state),
  ...(state.inside && { extrapolation: undefined }),
});
const fitsUrl = (grid: Grid, state: Shown): string => gridUrl(grid.id, "irfs", { ...irfsQuery(state), format: "fits" });

const fileName = (grid: Grid, { point }: State): string =>
  `${safeName([grid.id, "irfs", ...Object.entries(point).flat()])}.fits`;

/** An open plan's link has its list, and names its first evening, as "today" moves on. */
function copyLink(grid: Grid, state: State): Promise<void> {
  if (!state.open.includes("plan")) return copy(pageAddress(grid, state));
  const [address, fragment] = [pageAddress(grid, { ...state, from: state.from ?? today() }), listFragment()];
  return fragment === undefined
    ? copy(address, "The list of targets is too long for a link; send it as a file.")
    : copy(address + fragment);
}

export function shareButtons(grid: Grid, current: () => Shown): HTMLElement[] {
  return [
    button("Copy curl", () => copy(curlLine(fitsUrl(grid, current()), fileName(grid, current())))),
    button("Copy Python", () => copy(pythonLine("irfs", [grid.id], irfsQuery(current())))),
    button("Copy link", () => copyLink(grid, current())),
    button("Download FITS", () => download(fitsUrl(grid, current()), fileName(grid, current())), { class: "primary" }),
  ];
}
