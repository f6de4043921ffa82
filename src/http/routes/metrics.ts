import type { FastifyInstance } from "fastify";
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Service } from "../../service/service.js";
import { PROBLEM_RESPONSES } from "../problem.js";

/** Seconds: from a cached answer to a long list of runs. */
const LATENCY_BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60];

const DELAY_BUCKETS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 10];
const DELAY_PROBE_MS = 20;

type MetricValue = number | Record<string, number>;

/** What the service counts by itself is read only when Prometheus asks. */
function readServiceCounts(registry: Registry, { catalog, engine, inFlight }: Service): void {
  const add = (name: string, help: string, read: () => MetricValue, label?: string): void => {
    const metric: Counter | Gauge = new (name.endsWith("_total") ? Counter : Gauge)({
      name: `irfserve_${name}`,
      help,
      labelNames: label ? [label] : [],
      registers: [registry],
      collect: () => {
        metric.reset();
        const current = read();
        if (typeof current === "number") metric.inc(current);
        else for (const [key, value] of Object.entries(current)) metric.inc({ [label ?? ""]: key }, value);
      },
    });
  };
  const byStatus = (): MetricValue => {
    const counts = { ready: 0, loading: 0, error: 0 };
    for (const { status } of catalog.known()) counts[status]++;
    return counts;
  };
  const { counts } = engine;
  const { resident, watch } = catalog;
  add("cache_hits_total", "Answers from the cache.", () => counts.hits);
  add("cache_misses_total", "Cacheable answers that were computed.", () => counts.misses);
  add("cache_joined_total", "Answers shared with an equal request under way.", () => counts.joined);
  add("cache_bytes", "The size of the cache of answers.", () => engine.cachedBytes);
  add("queue_depth", "Requests that wait for a worker.", () => engine.pool.queueDepth);
  add("in_flight_bytes", "What bodies and answers in flight hold.", () => inFlight.bytes);
  add("in_flight_refusals_total", "Requests refused because those filled their budget.", () => inFlight.refusals);
  add("grids", "Grids in the catalogue.", byStatus, "status");
  add(
    "grids_stale",
    "Grids whose newest files do not load, and whose last good revision is served.",
    () => catalog.stale,
  );
  add("grids_in_memory", "Loaded grid revisions.", () => resident.count);
  add("grid_memory_bytes", "The size of the loaded grids.", () => resident.bytes);
  add("grid_loads_total", "Grids read from the store.", () => catalog.reader.counts.loads);
  add("grid_load_failures_total", "Grids that could not be read from the store.", () => catalog.reader.counts.failures);
  add("grid_evictions_total", "Grids unloaded to stay within the budget.", () => resident.evictions);
  add("store_up", "1 if the last scan of the store succeeded.", () => Number(watch.reachable));
  add("store_last_seen_timestamp_seconds", "When a scan of the store last succeeded.", () => watch.lastSeen / 1000);
}

function watchEventLoop(registry: Registry): NodeJS.Timeout {
  const delay = new Histogram({
    name: "irfserve_event_loop_delay_seconds",
    help: `How late a timer of ${DELAY_PROBE_MS} ms fires: what any request waits before it is read.`,
    buckets: DELAY_BUCKETS,
    registers: [registry],
  });
  let last = performance.now();
  return setInterval(() => {
    const now = performance.now();
    delay.observe(Math.max(now - last - DELAY_PROBE_MS, 0) / 1000);
    last = now;
  }, DELAY_PROBE_MS).unref();
}

/** Measures the routes that are added after this. */
export function metricsRoutes(app: FastifyInstance, service: Service): void {
  const registry = new Registry();
  const latency = new Histogram({
    name: "irfserve_http_request_duration_seconds",
    help: "From a request's arrival to the end of its answer.",
    labelNames: ["method", "route", "status"],
    buckets: LATENCY_BUCKETS,
    registers: [registry],
  });
  const extrapolations = new Counter({
    name: "irfserve_extrapolations_total",
    help: "Answers for a point outside its grid.",
    labelNames: ["grid"],
    registers: [registry],
  });
  readServiceCounts(registry, service);

  // Labels come from routes and from grids that exist, so that clients cannot make up series.
  app.addHook("onResponse", (request, reply, done) => {
    const { statusCode: status, elapsedTime } = reply;
    const route = request.routeOptions.url ?? "unknown";
    latency.observe({ method: request.method, route, status }, elapsedTime / 1000);
    if (request.extrapolated && status < 400) extrapolations.inc({ grid: (request.params as { grid: string }).grid });
    done();
  });

  // The process's own metrics run a timer, which a command that only borrows the app can do without.
  app.addHook("onListen", (done) => {
    collectDefaultMetrics({ register: registry });
    const timer = watchEventLoop(registry);
    app.server.once("close", () => clearInterval(timer));
    done();
  });

  app.get(
    "/metrics",
    {
      logLevel: "warn",
      schema: {
        tags: ["service"],
        operationId: "getMetrics",
        summary: "This replica's metrics",
        response: {
          200: {
            description: "In Prometheus's text format.",
            content: { "text/plain": { schema: { type: "string" } } },
          },
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async (_request, reply) => reply.type(registry.contentType).send(await registry.metrics()),
  );
}
