import { LRUCache } from "lru-cache";

/** Keeps the last `max` values of each owner, such as a grid, for as long as the owner lives. */
export class OwnedCache<Owner extends object, Value extends object> {
  private readonly byOwner = new WeakMap<Owner, LRUCache<string, Value>>();

  constructor(private readonly max: number) {}

  get(owner: Owner, key: string): Value | undefined {
    return this.byOwner.get(owner)?.get(key);
  }

  /** Gives the value back. */
  keep(owner: Owner, key: string, value: Value): Value {
    const kept = this.byOwner.get(owner) ?? new LRUCache<string, Value>({ max: this.max });
    this.byOwner.set(owner, kept.set(key, value));
    return value;
  }
}
