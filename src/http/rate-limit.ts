// Requests a minute from one address. The plugin's own hook would cost a tenth of a cached answer, and needs Fastify's request.
import { normalizeIP } from "@fastify/rate-limit";
import type { FastifyInstance } from "fastify";
import { LRUCache } from "lru-cache";
import { IrfError } from "../base/errors.js";

const PROBES = ["/healthz", "/readyz"];
const WINDOW_MS = 60_000;
const REMEMBERED = 5000;

export class RateLimit {
  /** An IPv6 address counts as its subnet, which takes long to work out. */
  private readonly clients = new LRUCache<string, string>({
    max: REMEMBERED,
    memoMethod: (address) => normalizeIP(address),
  });
  private readonly windows = new LRUCache<string, { count: number; end: number }>({ max: REMEMBERED });

  constructor(readonly max: number) {}

  /** Count a request; 0 if it is within the limit. A socket that has closed has no address. */
  secondsToWait(address = "gone"): number {
    const client = this.clients.get(address) ?? this.clients.memo(address);
    const now = Date.now();
    let window = this.windows.get(client);
    if (!window || window.end <= now) this.windows.set(client, (window = { count: 0, end: now + WINDOW_MS }));
    return ++window.count <= this.max ? 0 : Math.ceil((window.end - now) / 1000);
  }
}

export function useRateLimit(app: FastifyInstance, max: number): RateLimit {
  const limit = new RateLimit(max);
  app.addHook("onRequest", (request, reply, done) => {
    const wait = PROBES.includes(request.url) ? 0 : limit.secondsToWait(request.ip);
    if (!wait) return done();
    reply.headers({
      "x-ratelimit-limit": max,
      "x-ratelimit-remaining": 0,
      "x-ratelimit-reset": wait,
      "retry-after": wait,
    });
    done(
      new IrfError("rate-limited", `the limit is ${max} requests a minute from one address; try again in ${wait} s`),
    );
  });
  return limit;
}
