// What the catalogue knows of one grid, whether or not it is in memory.
import { mergeWarnings, splitWarnings, warning, type Warning } from "../base/warnings.js";
import type { GridSummary } from "../grid/describe.js";
import type { GridSource, StoredGrid } from "../store/store.js";

export interface FailedGrid {
  id: string;
  status: "error";
  error: string;
}

export type ListedGrid = GridSummary | FailedGrid | { id: string; status: "loading" };

export interface ListedRevision {
  revision: string;
  current: boolean;
  stored?: string;
}

export interface Entry {
  id: string;
  stored: StoredGrid;
  /** What answers come from. It moves on to `stored.current` once that is loaded. */
  served?: { source: GridSource; outcome: GridSummary | FailedGrid };
  /** Files that did not load, and when to try them again: the fault may have been the disk's, or a data store's. */
  failure?: { stamp: string; cause: string; retryAt: number; wait: number };
}

export function sourcesOf({ current, revisions }: StoredGrid): GridSource[] {
  return current ? [current, ...revisions] : revisions;
}

/** Whether the grid's current files have yet to be loaded. */
export function isBehind({ stored: { current }, served, failure }: Entry): boolean {
  if (!current) return false;
  return current.stamp === failure?.stamp ? failure.retryAt <= Date.now() : current.stamp !== served?.source.stamp;
}

/** Whether an earlier revision is served, because the newest files do not load. */
export function isStale({ served, failure }: Entry): boolean {
  return failure !== undefined && served?.outcome.status === "ready";
}

/** What the store has to say of the served revision. */
export function remarksOn(entry: Entry): Warning[] {
  const remarks: Warning[] = [];
  if (isStale(entry))
    remarks.push(
      warning("stale-revision", `this is the last revision that loaded; the newest does not: ${entry.failure?.cause}`),
    );
  if (entry.stored.hidesFolder)
    remarks.push(
      warning(
        "folder-hidden",
        "an upload has replaced the hand-made folder of this name; editing the folder would serve it again",
      ),
    );
  return remarks;
}

/** Undefined for a deleted grid. */
export function listEntry(entry: Entry): ListedGrid | undefined {
  const { id, stored, served } = entry;
  if (!stored.current) return undefined;
  if (!served) return { id, status: "loading" };
  if (served.outcome.status !== "ready") return served.outcome;
  return { ...served.outcome, ...mergeWarnings([served.outcome, splitWarnings(remarksOn(entry))]) };
}

/** Newest first. */
export function listRevisions({ stored: { revisions }, served }: Entry): ListedRevision[] {
  const current = served?.outcome.status === "ready" ? served.outcome.revision : undefined;
  const kept = revisions.map(({ revision, stored }) => ({ revision, current: revision === current, stored }));
  const handMade = current !== undefined && !kept.some((each) => each.current);
  return [...(handMade ? [{ revision: current, current: true }] : []), ...kept.reverse()];
}
