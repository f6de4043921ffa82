// A short answer to a repeated request is sent again without Fastify, whose hooks cost more than all the rest.
// It has the headers that Fastify sent, and is limited, logged and measured like any other.
import type { FastifyInstance } from "fastify";
import { LRUCache } from "lru-cache";
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import type { Service } from "../service/service.js";
import { SHORT_BYTES } from "./in-flight.js";
import type { RateLimit } from "./rate-limit.js";
import { requestId } from "./request-log.js";

/** What an answer that follows from its URL, its Accept headers and its grid is found by. */
interface Repeatable {
  key: string;
  grid: string;
  revision: string;
}

declare module "fastify" {
  interface FastifyRequest {
    repeatable?: Repeatable;
  }
}

interface Recording extends Repeatable {
  route: string;
  /** Names and values in turn, without the request's ID. */
  headers: string[];
}

export type ObserveLatency = (labels: { method: string; route: string; status: number }, seconds: number) => void;

const RECORDINGS = 1024;

/** Undefined unless it is a plain GET. */
function keyOf({ method, url, headers }: IncomingMessage): string | undefined {
  const { accept, "accept-encoding": encoding, origin } = headers;
  if (method !== "GET" || (headers["if-none-match"] ?? headers["content-length"] ?? headers["transfer-encoding"]))
    return undefined;
  return `${url}\n${accept}\n${String(encoding)}\n${origin}`;
}

/** Not for a service that checks who reads, or that takes the client's address from a proxy. */
export function useReplay(app: FastifyInstance, service: Service, observe: ObserveLatency, limit?: RateLimit): void {
  const { catalog, engine, log } = service;
  const { server } = app;
  const recordings = new LRUCache<string, Recording>({ max: RECORDINGS });
  app.addHook("onResponse", (request, reply, done) => {
    const { repeatable, extrapolated } = request;
    const key = repeatable && !extrapolated && reply.statusCode === 200 && keyOf(request.raw);
    if (!key || !(Number(reply.getHeader("content-length")) < SHORT_BYTES) || reply.getHeader("x-cache") !== "hit")
      return done();
    const sent = Object.entries(reply.getHeaders()).filter(([name]) => name !== "x-request-id");
    const headers = sent.flatMap(([name, value]) => [name, String(value)]);
    recordings.set(key, { ...repeatable, route: request.routeOptions.url ?? "", headers });
    done();
  });

  const replay = (request: IncomingMessage, response: ServerResponse): boolean => {
    const key = keyOf(request);
    const recording = key && recordings.get(key);
    // A response without a socket waits behind another.
    if (!recording || !response.socket || !server.listening) return false;
    if (catalog.served(recording.grid)?.revision !== recording.revision || !engine.isCached(recording.key))
      return false;
    const start = performance.now();
    const { remoteAddress, remotePort } = request.socket;
    const cached = !limit?.secondsToWait(remoteAddress) && engine.cached(recording.key);
    if (!cached) return false;
    const reqId = requestId(request);
    // Bytes as short as these are never freed by hand.
    response.writeHead(200, ["x-request-id", reqId, ...recording.headers]).end(cached.bytes);
    cached.release();
    const responseTime = performance.now() - start;
    observe({ method: "GET", route: recording.route, status: 200 }, responseTime / 1000);
    const req = { method: "GET", url: request.url, host: request.headers.host, remoteAddress, remotePort };
    log.info({ reqId, req, res: { statusCode: 200 }, responseTime }, "request completed");
    return true;
  };
  const [route] = server.listeners("request") as RequestListener[];
  server
    .off("request", route)
    .on("request", (request, response) => replay(request, response) || route(request, response));
}
