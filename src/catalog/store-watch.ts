import type { Logger } from "pino";
import { IrfError, messageOf } from "../base/errors.js";
import { scanStore, type GridStore, type StoredGrid } from "../store/store.js";

export const STORE_AWAY = "the store cannot be reached, so only grids that are loaded are served; try again later";

/** A remote store that sends nothing for this long counts as away, though its request is not yet given up. */
const STALL_MS = 3000;
const STALL_TICKS = 6;
/** For this long after a scan, only an upload is looked for when a client names an unknown grid. */
const FRESH_MS = 5000;

/** Scans the store, one scan at a time, and knows whether it answers. */
export class StoreWatch {
  /** Why the last scan failed, or the one under way is stalled. */
  fault?: string;
  /** When the last scan succeeded, in milliseconds since 1970. */
  lastSeen = 0;
  private running: Promise<unknown> = Promise.resolve();
  private next?: Promise<void>;
  private readonly waitingClients = new Set<() => void>();

  constructor(
    private readonly store: GridStore,
    private readonly log: Logger,
    private readonly onScan: (grids: Map<string, StoredGrid>) => void,
  ) {}

  get reachable(): boolean {
    return this.fault === undefined && this.lastSeen > 0;
  }

  /** Resolves after a scan that began after this call. All who ask meanwhile share that scan. */
  rescan(): Promise<void> {
    return (this.next ??= this.running.then(() => {
      this.next = undefined;
      const scan = this.scan();
      this.running = scan.catch(() => undefined);
      return scan;
    }));
  }

  /** A scan for a client, who need not wait for a store that is known to be away, nor learn its path. */
  rescanOrRefuse(): Promise<void> {
    return this.forClient(() => this.rescan());
  }

  /** As `rescanOrRefuse`, for a grid that the last scan did not find or found deleted. Spares a remote store the listings. */
  rescanIfUploaded(id: string, known: StoredGrid | undefined): Promise<void> {
    return this.forClient(async () => {
      const { remote } = this.store;
      const isFresh = remote && Date.now() - this.lastSeen < FRESH_MS;
      const hasChanged = isFresh ? this.watchSilence(remote.hasChanged(id, known)).catch(() => true) : true;
      if ((await hasChanged) || this.fault !== undefined) await this.rescan();
    });
  }

  /** Refuses at once, and scans again behind the refusal, so that a service that does not poll recovers too. */
  requireReachable(): void {
    if (this.fault === undefined) return;
    this.rescan().catch(() => undefined);
    throw new IrfError("unavailable", STORE_AWAY);
  }

  /** Waits for `work`, but only until the store is found to be away. */
  private async forClient(work: () => Promise<void>): Promise<void> {
    this.requireReachable();
    await new Promise<void>((resolve) => {
      const release = (): void => {
        this.waitingClients.delete(release);
        resolve();
      };
      this.waitingClients.add(release);
      work().then(release, release);
    });
    this.requireReachable();
  }

  private setFault(cause: string): void {
    if (this.fault !== cause) this.log.error({ cause }, "the store cannot be reached");
    this.fault = cause;
    for (const release of this.waitingClients) release();
  }

  /** Counts ticks rather than time, so that a pause of our own is not held against the store. */
  private watchSilence<T>(work: Promise<T>): Promise<T> {
    const { remote } = this.store;
    if (!remote) return work;
    let [answers, silentTicks] = [remote.answers(), 0];
    const timer = setInterval(() => {
      silentTicks = remote.answers() === answers ? silentTicks + 1 : 0;
      answers = remote.answers();
      if (silentTicks === STALL_TICKS && this.fault === undefined)
        this.setFault(`the store has not answered for ${STALL_MS / 1000} s`);
    }, STALL_MS / STALL_TICKS).unref();
    return work.finally(() => clearInterval(timer));
  }

  private async scan(): Promise<void> {
    try {
      const grids = await this.watchSilence(scanStore(this.store));
      if (this.fault !== undefined) this.log.warn("the store is back");
      this.fault = undefined;
      this.lastSeen = Date.now();
      this.onScan(grids);
    } catch (error) {
      this.setFault(messageOf(error));
      throw error;
    }
  }
}
