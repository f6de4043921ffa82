// A GADF data store in which every run has its group's IRFs.
import { IrfError } from "../base/errors.js";
import { writeFits } from "../fits/write.js";
import type { Grid } from "../grid/grid.js";
import { CLASSES } from "../irf/classes.js";
import {
  groupFileName,
  hduIndexFile,
  headFileName,
  obsIndexFile,
  RUN_FOLDER,
  runHead,
  safeRangeIn,
  type IndexedRun,
} from "../runs/index-files.js";
import { headTables } from "../runs/run-head.js";
import type { Group } from "./groups.js";

export function conflictError({ id, conflict }: Group): IrfError {
  return new IrfError("invalid-file", `group ${id} has no IRFs: ${conflict}`);
}

/** In the list's order. Refuses groups that cannot be a data store. */
export function indexGroups(groups: readonly Group[], grid?: Grid): IndexedRun[] {
  const seen = new Set<number>();
  const runs = groups.flatMap((group) => group.members.map((member) => ({ ...member, group })));
  return runs
    .sort((a, b) => a.index - b.index)
    .map(({ observation, conditions, frames, group, events }) => {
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
      return { ...runHead(grid, { ...observation, obsId }, conditions, events), groupId: group.id, classes };
    });
}

/** Each group's file, each run's EVENTS and GTI, then the indexes. Refuses before the first file, or not at all. */
export async function* groupStoreFiles(
  groups: readonly Group[],
  grid: Grid | undefined,
  fileOf: (group: Group) => Promise<Uint8Array>,
): AsyncGenerator<[name: string, bytes: Uint8Array]> {
  indexGroups(groups);
  const ranges = new Map<number | undefined, IndexedRun["values"]>();
  for (const group of groups.filter(({ members }) => members.length)) {
    const file = await fileOf(group);
    ranges.set(group.id, safeRangeIn(file));
    yield [`${RUN_FOLDER}/${groupFileName(group.id)}`, file];
  }
  // Making a group's file has told what its runs' events say.
  const runs = indexGroups(groups, grid);
  for (const run of runs) {
    Object.assign(run.values, ranges.get(run.groupId));
    const tables = headTables(run);
    if (tables.length) yield [`${RUN_FOLDER}/${headFileName(run.obsId)}`, writeFits(tables)];
  }
  yield ["hdu-index.fits.gz", hduIndexFile(runs)];
  yield ["obs-index.fits.gz", obsIndexFile(grid, runs)];
}
