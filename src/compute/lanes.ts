// Which job may run when. Each worker is a lane, and a spare one lets short jobs pass while long ones hold all others.
import { IrfError } from "../base/errors.js";

/** The spare lane opens when no job has got a lane for this long. */
const STANDSTILL_MS = 50;

export interface Ticket {
  /** Its turn has come. Until then it keeps its place in the queue, also while it is on trial. */
  hasLane: boolean;
  /** It has been given the spare lane, which happens once. */
  tried: boolean;
  /** Called when either of the two changes. */
  wake(): void;
}

export class Lanes {
  private readonly waiting = new Set<Ticket>();
  private taken = 0;
  private onTrial?: Ticket;
  private lastTaken = 0;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly count: number,
    private readonly queueLimit: number,
  ) {}

  get queueDepth(): number {
    return this.waiting.size;
  }

  /** Must be followed by `leave`, unless it refuses. */
  enter(ticket: Ticket): void {
    if (this.taken < this.count) {
      this.taken++;
      return this.admit(ticket);
    }
    if (this.waiting.size >= this.queueLimit)
      throw new IrfError(
        "unavailable",
        `all workers are busy and ${this.waiting.size} requests are waiting; try again shortly`,
      );
    this.waiting.add(ticket);
    this.offerSpare();
  }

  leave(ticket: Ticket): void {
    this.waiting.delete(ticket);
    this.endTrial(ticket);
    if (!ticket.hasLane) return;
    // Node takes a worker's messages for as long as they keep coming, and meanwhile reads no request.
    if (this.waiting.size) setImmediate(() => this.passLane());
    else this.passLane();
  }

  endTrial(ticket: Ticket): void {
    if (this.onTrial !== ticket) return;
    this.onTrial = undefined;
    setImmediate(() => this.offerSpare());
  }

  private admit(ticket: Ticket): void {
    this.lastTaken = performance.now();
    ticket.hasLane = true;
    this.endTrial(ticket);
    ticket.wake();
  }

  private passLane(): void {
    const [next] = this.waiting;
    if (this.waiting.delete(next)) this.admit(next);
    else this.taken--;
  }

  private offerSpare(): void {
    if (this.onTrial || this.timer || !this.waiting.size) return;
    const early = this.lastTaken + STANDSTILL_MS - performance.now();
    if (early > 0) {
      this.timer = setTimeout(() => {
        this.timer = undefined;
        this.offerSpare();
      }, early);
      return;
    }
    // The newest, so that a short job need not sit through the trials of all long ones before it.
    this.onTrial = [...this.waiting].findLast(({ tried }) => !tried);
    if (!this.onTrial) return;
    this.onTrial.tried = true;
    this.onTrial.wake();
  }
}
