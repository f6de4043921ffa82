import { IrfError } from "../base/errors.js";

/** One bound on the memory of all bodies and answers in flight. A request that alone exceeds it is served, alone. */
export class Budget {
  bytes = 0;
  refusals = 0;
  /** How many replies are sending each buffer: an answer from the cache counts once. */
  private readonly senders = new Map<object, number>();

  constructor(private readonly limit: number) {}

  /** `own` is what the same request holds already. Returns the function that gives the bytes back. */
  take(bytes: number, own: number): () => void {
    if (this.bytes + bytes > this.limit && this.bytes > own) {
      this.refusals++;
      throw new IrfError(
        "unavailable",
        `the bodies and answers under way fill the service's ${this.limit} bytes for them (--in-flight-mb); try again shortly`,
      );
    }
    this.bytes += bytes;
    return () => (this.bytes -= bytes);
  }

  takeShared({ buffer }: Uint8Array, own: number): () => void {
    const others = this.senders.get(buffer) ?? 0;
    if (!others) this.take(buffer.byteLength, own);
    const bytes = buffer.byteLength;
    this.senders.set(buffer, others + 1);
    return () => {
      const left = (this.senders.get(buffer) ?? 1) - 1;
      if (left) return void this.senders.set(buffer, left);
      this.senders.delete(buffer);
      this.bytes -= bytes;
    };
  }
}
