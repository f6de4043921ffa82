// The run that an event file describes, and the part of the file that is about it.
import { IrfError } from "../../base/errors.js";
import { listed } from "../../base/text.js";
import { warning } from "../../base/warnings.js";
import type { Hdu } from "../../fits/read.js";
import type { Grid } from "../../grid/grid.js";
import { classifyHdu, isOfKind, isOtherResponse } from "../../irf/gadf/classify.js";
import { dl3Observation, dl3Track, findHdu } from "../event-header.js";
import { distinctTypes, eventTypeIn, lacksEventType } from "../event-types.js";
import type { Observation } from "../observation.js";
import { isSameSite, placeRun, type PlacementOptions, type RunPlacement } from "../placement.js";

export function isIrfHdu(hdu: Hdu): boolean {
  return classifyHdu(hdu) !== undefined || isOtherResponse(hdu);
}

/** The HDUs of one event type, and those that state none. Several EVENTS tables need that choice. */
export function hdusOfType(hdus: readonly Hdu[], eventType: string | undefined): readonly Hdu[] {
  const typesOf = (some: readonly Hdu[]): string[] => distinctTypes(some.map(({ header }) => eventTypeIn(header)));
  if (eventType === undefined) {
    const types = typesOf(hdus.filter((hdu) => isOfKind(hdu, "EVENTS")));
    if (types.length < 2) return hdus;
    throw new IrfError(
      "invalid-file",
      `the file has EVENTS tables of the event types ${listed(types)}; choose one with event_type`,
    );
  }
  const types = typesOf(hdus.slice(1));
  if (types.length && !types.includes(eventType)) throw lacksEventType("the file", eventType, types);
  return hdus.filter(({ index, header }) => index === 0 || (eventTypeIn(header) ?? eventType) === eventType);
}

export interface Dl3Placement extends RunPlacement {
  observation: Observation;
  /** Set if the run was not taken at the grid's site. */
  elsewhere?: string;
}

/** The track is that of the POINTING table, else that of RA_PNT and DEC_PNT; at the file's own site if it names one. */
export function placeDl3(grid: Grid, hdus: readonly Hdu[], options: PlacementOptions = {}): Dl3Placement {
  const observation = dl3Observation(hdus, grid.space.axes);
  const { site = grid.manifest.site } = observation;
  const warnings = findHdu(hdus, "GTI")
    ? []
    : [warning("input-assumed", "the file has no GTI table, so gaps in the run are not known")];
  const own = options.pointing === "stated" ? undefined : dl3Track(hdus, observation, site);
  const placement = placeRun(grid, observation, options, own?.track);
  placement.selection.warnings = [...(placement.selection.warnings ?? []), ...warnings, ...(own?.warnings ?? [])];
  const elsewhere =
    site && grid.manifest.site && !isSameSite(site, grid.manifest.site)
      ? `the run was taken at latitude ${site.latitude}, longitude ${site.longitude}, which is not the grid's site`
      : undefined;
  return { ...placement, observation, elsewhere };
}
