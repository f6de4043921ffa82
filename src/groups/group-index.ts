// The index of a GADF data store in which every run has its group's IRFs.
import { IrfError } from "../base/errors.js";
import { CLASSES } from "../irf/classes.js";
import { indexValues, type IndexedRun } from "../runs/index-files.js";
import type { Group } from "./groups.js";

export function conflictError({ id, conflict }: Group): IrfError {
  return new IrfError("invalid-file", `group ${id} has no IRFs: ${conflict}`);
}

/** In the list's order. Refuses groups that cannot be a data store, so call it before any file is sent. */
export function indexGroups(groups: readonly Group[]): IndexedRun[] {
  const seen = new Set<number>();
  const runs = groups.flatMap((group) => group.members.map((member) => ({ ...member, group })));
  return runs
    .sort((a, b) => a.index - b.index)
    .map(({ observation, conditions, frames, group }) => {
      const { obsId } = observation;
      if (group.conflict) throw conflictError(group);
      if (typeof obsId !== "number" || seen.has(obsId))
        throw new IrfError(
          "invalid-file",
          `a data store needs whole numbers that differ, which OBS_ID ${obsId} is not`,
        );
      seen.add(obsId);
      const classes = frames
        .filter((frame) => group.components.includes(CLASSES[frame.class].component))
        .map((frame) => (CLASSES[frame.class].component === "psf" ? "PSF_TABLE" : frame.class));
      return { obsId, groupId: group.id, values: indexValues(observation, conditions), classes };
    });
}
