// A grid for an answer that is about one offset.
import { extent } from "../base/numbers.js";
import { OwnedCache } from "../base/owned-cache.js";
import type { Component } from "../irf/classes.js";
import { chooseOffset } from "../irf/derived/defaults.js";
import { covers, stencilAt } from "../irf/derived/stencil.js";
import { componentsOf, type Grid, type GridComponent } from "./grid.js";
import { keepRows, outerAxis } from "./rows.js";

/** Areas and cuts are small, and stay whole. */
const CUT_DOWN: readonly Component[] = ["edisp", "psf", "bkg"];

/** For each component and thread. Most questions are about the same few offsets. */
const views = new OwnedCache<GridComponent, GridComponent>(4);

function viewOf(found: GridComponent, first: number, end: number): GridComponent {
  const key = `${first} ${end}`;
  return views.get(found, key) ?? views.keep(found, key, keepRows(found, first, end));
}

/** A table that does not reach the offset stays whole, so that a refusal or a warning names its true range. */
function rowsNear(found: GridComponent, offset: number): GridComponent {
  const outer = outerAxis(found.frame);
  const axis = found.frame.axes[outer];
  // A BKG_3D is read on the ring of that radius.
  const ends = axis.name === "offset" ? [offset] : [-offset, offset];
  if (!ends.every((end) => covers(axis, end))) return found;
  const [first, last] = extent(ends.flatMap((end) => stencilAt([axis], [end])?.cells ?? []));
  const view = viewOf(found, first, last + 1);
  return ends.every((end) => covers(view.frame.axes[outer], end)) ? view : found;
}

/**
 * The grid whose EDISP, PSF and background hold only what is read at `offset`, in deg, with the numbers of the whole
 * tables and no expected error. Without an offset, it is the default one of the first of the components.
 */
export function gridNear(grid: Grid, components: readonly Component[], offset?: number): Grid {
  const present = componentsOf(grid).filter((component) => components.includes(component));
  const leading = grid.components[present[0]];
  const at = offset ?? (leading ? chooseOffset(leading.frame) : NaN);
  const cut = { ...grid.components };
  for (const component of CUT_DOWN) {
    const found = cut[component];
    if (found && present.includes(component)) cut[component] = rowsNear(found, at);
  }
  return { ...grid, components: cut };
}
