// What the catalogue knows of one grid, whether or not it is in memory.
import { mergeWarnings, splitWarnings, warning } from "../base/warnings.js";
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
  /** When to try a failed grid again: its fault may have been the disk's, or a data store's. */
  retry?: { at: number; wait: number };
}

export function sourcesOf({ current, revisions }: StoredGrid): GridSource[] {
  return current ? [current, ...revisions] : revisions;
}

/** Whether the grid's current files have yet to be loaded. */
export function isBehind({ stored: { current }, served, retry }: Entry): boolean {
  if (!current) return false;
  return current.stamp !== served?.source.stamp || (retry !== undefined && retry.at <= Date.now());
}

/** Undefined for a deleted grid. */
export function listEntry({ id, stored, served }: Entry): ListedGrid | undefined {
  if (!stored.current) return undefined;
  if (!served) return { id, status: "loading" };
  if (served.outcome.status !== "ready" || !stored.hidesFolder) return served.outcome;
  const note = warning(
    "folder-hidden",
    "an upload has replaced the hand-made folder of this name; editing the folder would serve it again",
  );
  return { ...served.outcome, ...mergeWarnings([served.outcome, splitWarnings([note])]) };
}

/** Newest first. */
export function listRevisions({ stored: { revisions }, served }: Entry): ListedRevision[] {
  const current = served?.outcome.status === "ready" ? served.outcome.revision : undefined;
  const kept = revisions.map(({ revision, stored }) => ({ revision, current: revision === current, stored }));
  const handMade = current !== undefined && !kept.some((each) => each.current);
  return [...(handMade ? [{ revision: current, current: true }] : []), ...kept.reverse()];
}
