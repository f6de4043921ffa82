import rateLimit from "@fastify/rate-limit";
import type { FastifyInstance } from "fastify";
import { IrfError } from "../base/errors.js";

const PROBES = ["/healthz", "/readyz"];

/** At most `max` requests a minute from one address, on any path, also one that no route has. */
export async function useRateLimit(app: FastifyInstance, max: number): Promise<void> {
  await app.register(rateLimit, {
    global: false,
    max,
    timeWindow: 60_000,
    allowList: ({ url }) => PROBES.includes(url),
    addHeadersOnExceeding: { "x-ratelimit-limit": false, "x-ratelimit-remaining": false, "x-ratelimit-reset": false },
    errorResponseBuilder: (_request, { ttl }) =>
      new IrfError(
        "rate-limited",
        `the limit is ${max} requests a minute from one address; try again in ${Math.ceil(ttl / 1000)} s`,
      ),
  });
  app.addHook("onRequest", app.rateLimit());
}
