import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { IrfError, messageOf } from "../base/errors.js";
import { listed } from "../base/text.js";
import type { Warning } from "../base/warnings.js";
import { summarizeGrid } from "../grid/describe.js";
import type { Grid } from "../grid/grid.js";
import { isOutage } from "../store/revision-store.js";
import { WrongStoreSettings, type GridSource, type GridStore, type StoredGrid } from "../store/store.js";
import {
  isBehind,
  isStale,
  listEntry,
  listRevisions,
  remarksOn,
  sourcesOf,
  type Entry,
  type ListedGrid,
  type ListedRevision,
} from "./entry.js";
import type { Loader } from "./loader.js";
import type { ResidentGrids } from "./resident-grids.js";
import { keyOf, SourceReader } from "./source-reader.js";
import { STORE_AWAY, StoreWatch } from "./store-watch.js";

/** An edited folder is loaded once it has been left alone for this long. */
const SETTLE_MS = 500;
const RETRY_MS = { first: 5000, longest: 3600_000 };

/** Each try of an earlier upload costs a load. */
const EARLIER_TRIED = 3;

/** The store's grids, loaded as they are needed. One that fails is listed with its error and does not affect the others. */
export class Catalog {
  ready = false;
  readonly reader: SourceReader;
  readonly watch: StoreWatch;
  private entries = new Map<string, Entry>();
  private starting?: Promise<void>;
  private following?: Promise<void>;
  private readonly closed = new AbortController();

  constructor(
    private readonly store: GridStore,
    loader: Loader,
    readonly resident: ResidentGrids,
    log: Logger,
    /** 0 never scans the store unasked. */
    private readonly pollMs: number,
  ) {
    this.reader = new SourceReader(store, loader, log);
    this.watch = new StoreWatch(store, log, (grids) => this.update(grids));
  }

  /** Load grids until the budget is used up, then keep following the store. After a failure it can be called again. */
  load(): Promise<void> {
    return (this.starting ??= this.start().catch((error) => {
      this.starting = undefined;
      // As an outage, it would be tried again for ever.
      throw error instanceof WrongStoreSettings ? new IrfError("invalid-parameter", error.message) : error;
    }));
  }

  close(): void {
    this.closed.abort();
  }

  private async start(): Promise<void> {
    await this.watch.rescan();
    for (const entry of this.entries.values()) {
      const { current } = entry.stored;
      if (current && (await this.adopt(entry, current, false)) && !this.resident.has(keyOf(entry.id, current))) break;
    }
    this.ready = true;
    this.follow();
    if (this.pollMs && this.store.scan) void this.poll();
  }

  private async poll(): Promise<void> {
    while (await this.pause(this.pollMs)) await this.watch.rescan().catch(() => undefined);
  }

  /** False once the catalogue is closed. */
  private pause(milliseconds: number): Promise<boolean> {
    return sleep(milliseconds, true, { ref: false, signal: this.closed.signal }).catch(() => false);
  }

  private update(grids: Map<string, StoredGrid>): void {
    const keys = new Set<string>();
    const entries = [...grids].map(([id, stored]): [string, Entry] => {
      const entry = Object.assign(this.entries.get(id) ?? { id, stored }, { stored });
      if (!stored.current) entry.served = undefined;
      if (!stored.current || stored.current.stamp === (isStale(entry) && entry.served?.source.stamp))
        entry.failure = undefined;
      for (const source of [...sourcesOf(stored), entry.served?.source]) if (source) keys.add(keyOf(id, source));
      return [id, entry];
    });
    this.entries = new Map(entries);
    this.resident.keepOnly(keys);
    if (this.ready) this.follow();
  }

  /** Load what is new in the background, so that requests need not wait and the catalogue can describe every grid. */
  private follow(): void {
    // After an outage, the next scan that succeeds starts this again.
    this.following ??= this.catchUp()
      .catch(() => undefined)
      .finally(() => (this.following = undefined));
  }

  private async catchUp(): Promise<void> {
    const tried = new Set<string>();
    const isDue = (entry: Entry): boolean =>
      isBehind(entry) && !tried.has(keyOf(entry.id, entry.stored.current as GridSource));
    while (!this.closed.signal.aborted) {
      const due = [...this.entries.values()].filter(isDue);
      // Changes go before grids that nobody has asked for yet.
      const entry = due.find(({ served }) => served) ?? due.at(0);
      const source = entry?.stored.current;
      if (!entry || !source) return;
      tried.add(keyOf(entry.id, source));
      const edited = entry.served !== undefined && source.revision === undefined;
      if (edited && !((await this.pause(SETTLE_MS)) && (await this.reader.isStored(entry.id, source)))) continue;
      const inUse = entry.served !== undefined && this.resident.has(keyOf(entry.id, entry.served.source));
      await this.adopt(entry, source, inUse);
    }
  }

  private async fetch(id: string, source: GridSource, wanted: boolean): Promise<Grid | undefined> {
    const key = keyOf(id, source);
    const resident = this.resident.get(key);
    if (resident) return resident;
    this.watch.requireReachable();
    const grid = await this.reader.read(id, source);
    if (grid) this.resident.add(key, grid, wanted);
    return grid;
  }

  /** Load a grid's current files and switch its answers over to them. If they do not load, fall back. */
  private async adopt(entry: Entry, source: GridSource, wanted: boolean): Promise<Grid | undefined> {
    const { id } = entry;
    const isCurrent = (): boolean => entry.stored.current?.stamp === source.stamp;
    try {
      const grid = await this.fetch(id, source, wanted);
      if (grid && isCurrent())
        Object.assign(entry, { served: { source, outcome: summarizeGrid(grid) }, failure: undefined });
      return grid;
    } catch (error) {
      if (isOutage(error)) throw error;
      if (!isCurrent()) return undefined;
      const again = entry.failure?.stamp === source.stamp && entry.failure;
      const wait = again ? Math.min(4 * again.wait, RETRY_MS.longest) : RETRY_MS.first;
      const lastGood = await this.lastGood(entry, source, wanted);
      if (!isCurrent()) return undefined;
      entry.failure = { stamp: source.stamp, cause: messageOf(error), retryAt: Date.now() + wait, wait };
      entry.served = lastGood
        ? { source: lastGood.source, outcome: summarizeGrid(lastGood.grid) }
        : { source, outcome: { id, status: "error", error: messageOf(error) } };
      return lastGood?.grid;
    }
  }

  /** The revision that was served, if it is still in memory; else the newest of the earlier uploads that loads. */
  private async lastGood(
    entry: Entry,
    failed: GridSource,
    wanted: boolean,
  ): Promise<{ source: GridSource; grid: Grid } | undefined> {
    const served = this.served(entry.id);
    if (served && entry.served) return { source: entry.served.source, grid: served };
    const earlier = entry.stored.revisions.filter(({ stamp }) => stamp !== failed.stamp);
    for (const source of earlier.slice(-EARLIER_TRIED).reverse()) {
      const grid = await this.fetch(entry.id, source, wanted).catch((error) => {
        if (isOutage(error)) throw error;
      });
      if (grid) return { source, grid };
    }
    return undefined;
  }

  /** How many grids are served from an earlier revision than their newest files. */
  get stale(): number {
    return [...this.entries.values()].filter(isStale).length;
  }

  /** Nothing for a revision other than the served one. */
  remarksOn(grid: Grid): Warning[] {
    const entry = this.entries.get(grid.id);
    return entry && this.served(grid.id) === grid ? remarksOn(entry) : [];
  }

  /** Serve what the store has for this grid now, without waiting for the next scan. */
  async refresh(id: string): Promise<void> {
    await this.started();
    await this.watch.rescan();
    await this.adoptIfBehind(id);
  }

  private async adoptIfBehind(id: string): Promise<void> {
    const entry = this.entries.get(id);
    if (entry?.stored.current && isBehind(entry)) await this.adopt(entry, entry.stored.current, true);
  }

  /** Another replica may have taken an upload a moment ago. */
  private rescanFor(id: string): Promise<void> {
    const known = this.entries.get(id)?.stored;
    return known?.current ? this.watch.rescanOrRefuse() : this.watch.rescanIfUploaded(id, known);
  }

  private async started(): Promise<void> {
    if (!this.ready) await this.load().catch(() => Promise.reject(new IrfError("unavailable", STORE_AWAY)));
  }

  /** The grids as they are known at this moment. */
  known(): ListedGrid[] {
    return [...this.entries.values()].flatMap((entry) => listEntry(entry) ?? []);
  }

  async list(): Promise<ListedGrid[]> {
    await this.started();
    return this.known();
  }

  /** Newest first. */
  async revisions(id: string): Promise<ListedRevision[]> {
    await this.started();
    await this.rescanFor(id)
      .then(() => this.adoptIfBehind(id))
      .catch(() => undefined);
    const entry = this.entries.get(id);
    if (!entry || !sourcesOf(entry.stored).length) throw this.noSuchGrid(id);
    return listRevisions(entry);
  }

  private noSuchGrid(id: string): IrfError {
    const ids = this.known().map((grid) => grid.id);
    return new IrfError("not-found", `there is no grid "${id}"; the grids are: ${listed(ids, 20) || "none"}`);
  }

  /** The revision that requests get, if it is in memory. */
  private served(id: string): Grid | undefined {
    const served = this.entries.get(id)?.served;
    return served && this.resident.get(keyOf(id, served.source));
  }

  /** Undefined if, as far as the last scan goes, the store does not have it. */
  private async find(id: string, revision: string | undefined): Promise<Grid | undefined> {
    const entry = this.entries.get(id);
    if (!entry) return undefined;
    const fits = (grid: Grid | undefined): boolean =>
      grid !== undefined && grid.revision === (revision ?? grid.revision);
    const failed = (cause: string): IrfError =>
      new IrfError("invalid-grid", `the grid "${id}" could not be loaded: ${cause}`);
    const served = this.served(id);
    if (fits(served)) return served;
    const { current, revisions } = entry.stored;
    const pinned = revisions.find((source) => source.revision === revision);
    if (pinned) {
      const grid = await this.fetch(id, pinned, true).catch((error) => {
        throw isOutage(error) ? error : failed(messageOf(error));
      });
      if (fits(grid)) return grid;
    }
    const tried = [entry.served?.source.stamp, entry.failure?.stamp].includes(current?.stamp);
    const known = tried ? entry.served?.outcome : undefined;
    const mayFit = !known || (known.status === "ready" && known.revision === (revision ?? known.revision));
    const grid = current && mayFit ? await this.adopt(entry, current, true) : undefined;
    if (fits(grid)) return grid;
    if (entry.served?.outcome.status === "error" && entry.served.source.stamp === current?.stamp)
      throw failed(entry.served.outcome.error);
    return undefined;
  }

  /** The grid is immutable, so all that a request computes from it comes from one revision. */
  async get(id: string, revision?: string): Promise<Grid> {
    if (!this.ready) await this.started();
    const found = await this.find(id, revision);
    if (found) return found;
    await this.rescanFor(id);
    const late = await this.find(id, revision);
    if (late) return late;
    const entry = this.entries.get(id);
    if (!entry?.stored.current && (revision === undefined || !entry)) throw this.noSuchGrid(id);
    if (revision === undefined)
      throw new IrfError("unavailable", `the grid "${id}" is being changed; try again shortly`);
    const outcome = entry?.served?.outcome;
    const hint = outcome?.status === "ready" ? `the current one is ${outcome.revision}` : "the grid is deleted";
    throw new IrfError("not-found", `the grid "${id}" has no revision ${revision}; ${hint}`);
  }
}
