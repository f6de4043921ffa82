import type { Logger } from "pino";
import { IrfError, messageOf } from "../base/errors.js";
import { surveyStore, type GridStore, type StoredGrid } from "../store/store.js";

export const STORE_AWAY = "the store cannot be reached, so only grids that are loaded are served; try again later";

/** Looks at the store, one look at a time, and knows whether it answers. */
export class StoreWatch {
  /** Why the last look failed. */
  fault?: string;
  /** When the last look succeeded, in milliseconds since 1970. */
  lastSeen = 0;
  private running: Promise<unknown> = Promise.resolve();
  private next?: Promise<void>;

  constructor(
    private readonly store: GridStore,
    private readonly log: Logger,
    private readonly onSurvey: (grids: Map<string, StoredGrid>) => void,
  ) {}

  get reachable(): boolean {
    return this.fault === undefined && this.lastSeen > 0;
  }

  /** Resolves after a look that began after this call. All who ask meanwhile share that look. */
  look(): Promise<void> {
    return (this.next ??= this.running.then(() => {
      this.next = undefined;
      const look = this.survey();
      this.running = look.catch(() => undefined);
      return look;
    }));
  }

  /** A look for a client, who need not wait for a store that is known to be away, nor learn its path. */
  async lookNow(): Promise<void> {
    if (this.fault === undefined) await this.look().catch(() => undefined);
    this.requireReachable();
  }

  /** Refuses at once, and looks again behind the refusal, so that a service that does not poll recovers too. */
  requireReachable(): void {
    if (this.fault === undefined) return;
    this.look().catch(() => undefined);
    throw new IrfError("unavailable", STORE_AWAY);
  }

  private async survey(): Promise<void> {
    try {
      this.onSurvey(await surveyStore(this.store));
      if (this.fault !== undefined) this.log.warn("the store is back");
      this.fault = undefined;
      this.lastSeen = Date.now();
    } catch (error) {
      if (this.fault !== messageOf(error)) this.log.error({ cause: messageOf(error) }, "the store cannot be reached");
      this.fault = messageOf(error);
      throw error;
    }
  }
}
