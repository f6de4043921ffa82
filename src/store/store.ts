import { IrfError } from "../base/errors.js";
import type { GridFiles } from "../grid/template-file.js";

/** One version of a grid's files. */
export interface GridSource {
  /** Differs whenever the files may. */
  stamp: string;
  /** Known beforehand for an upload, whose files never change. */
  revision?: string;
  open(): Promise<GridFiles>;
}

export interface UploadedSource extends GridSource {
  revision: string;
  /** ISO 8601. */
  stored: string;
}

export interface StoredGrid {
  /** Absent once the grid is deleted. */
  current?: GridSource;
  /** Oldest first. */
  revisions: UploadedSource[];
  /** Whether a hand-made folder of this name is passed over. */
  hidesFolder?: boolean;
  /** The number of its newest state file; absent or 0 without one. */
  state?: number;
}

/** The files that a grid was loaded from, and the revision they gave. */
export interface CheckedGrid {
  revision: string;
  files: GridFiles;
}

export interface Change {
  /** Without it, the grid is deleted. */
  upload?: CheckedGrid;
  /** Loads the hand-made folder that is replaced, so that its revision can be kept. Undefined if it is no valid grid. */
  checkFolder(files: GridFiles): Promise<CheckedGrid | undefined>;
  /** Throws to refuse the change. No other change can come between this call and the swap. */
  require(before: Before): void;
}

/** What a change replaces. A grid that cannot be loaded has no revision. */
export interface Before {
  exists: boolean;
  revision?: string;
}

/** The store cannot be used as it was named, and waiting will not help. To a client it is an outage like any other. */
export class WrongStoreSettings extends IrfError {
  constructor(message: string) {
    super("unavailable", message);
  }
}

/** A store behind a network: its scans cost money, and it can fall silent. */
export interface RemoteStore {
  /** Whether a grid has been uploaded or deleted since a recent scan found it as `known`. Lists nothing. */
  hasChanged(id: string, known: StoredGrid | undefined): Promise<boolean>;
  /** A count that rises whenever the store sends something. */
  answers(): number;
}

/** Where grids are kept. One that never changes needs only `list` and `open`. */
export interface GridStore {
  /** The grids' IDs. */
  list(): Promise<string[]>;
  open(id: string): Promise<GridFiles>;
  /** What the store holds now, by ID; with `only`, just that grid. */
  scan?(only?: string): Promise<Map<string, StoredGrid>>;
  remote?: RemoteStore;
  change?(id: string, change: Change): Promise<void>;
}

export async function scanStore(store: GridStore, only?: string): Promise<Map<string, StoredGrid>> {
  if (store.scan) return store.scan(only);
  const ids = await store.list();
  return new Map(ids.map((id) => [id, { current: { stamp: "fixed", open: () => store.open(id) }, revisions: [] }]));
}
