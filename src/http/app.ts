import cors from "@fastify/cors";
import Fastify, { type FastifyBaseLogger, type FastifyInstance, type FastifyServerOptions } from "fastify";
import type { Service } from "../service/service.js";
import type { UploadLimits } from "../store/upload/limits.js";
import { DEFAULT_RATE_LIMIT, useAccess, type AccessOptions } from "./access.js";
import { useCompression } from "./compression.js";
import { useInFlight } from "./in-flight.js";
import { useOpenApi } from "./openapi.js";
import { MAX_HEAD_BYTES, refuseUnparsed, sendProblem, useProblems } from "./problem.js";
import { compileValidator } from "./query.js";
import { useRateLimit } from "./rate-limit.js";
import { requestId, RequestLog } from "./request-log.js";
import { runRoutes } from "./routes/runs/index.js";
import { analysisRoutes } from "./routes/analysis/index.js";
import { dashboardRoutes } from "./routes/dashboard/index.js";
import { gridRoutes } from "./routes/grids.js";
import { healthRoutes } from "./routes/health.js";
import { irfRoutes } from "./routes/irfs.js";
import { metricsRoutes } from "./routes/metrics.js";
import { uploadRoutes } from "./routes/uploads.js";
import { validationRoutes } from "./routes/validation.js";

export interface AppOptions extends AccessOptions, Partial<UploadLimits> {
  /** Addresses of proxies whose X-Forwarded-For is believed, separated by commas. */
  trustProxy?: string;
  /** Origins whose pages may call the API; default: any. */
  corsOrigins?: string[];
}

type CompilerFactories = NonNullable<NonNullable<FastifyServerOptions["schemaController"]>["compilersFactory"]>;

/** The HTTP application, not yet listening. */
export async function buildApp(service: Service, options: AppOptions = {}): Promise<FastifyInstance> {
  const { corsOrigins = ["*"], trustProxy, rateLimit = DEFAULT_RATE_LIMIT } = options;
  await service.ebl.load();
  const logger: FastifyBaseLogger = service.log;
  const app = Fastify({
    loggerInstance: logger,
    logController: new RequestLog(),
    trustProxy: trustProxy || false,
    genReqId: requestId,
    http: { maxHeaderSize: MAX_HEAD_BYTES },
    clientErrorHandler: refuseUnparsed,
    frameworkErrors: sendProblem,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 1000 },
    // Requests that arrive on open connections during shutdown are still answered.
    return503OnClosing: false,
    // As factories, so that Fastify does not load compilers of its own.
    schemaController: {
      compilersFactory: {
        buildValidator: (() => compileValidator) as unknown as CompilerFactories["buildValidator"],
        // Response schemas document; they must never drop a member silently.
        buildSerializer: () => () => (data: unknown) => JSON.stringify(data),
      },
    },
  });
  app.decorateRequest("extrapolated", false);
  app.addHook("onRequest", (request, reply, done) => {
    reply.headers({ "x-request-id": request.id, "x-content-type-options": "nosniff" });
    done();
  });
  app.addHook("onClose", () => service.close());
  // Only the routes that take a body read one.
  app.removeAllContentTypeParsers();
  useProblems(app);
  useCompression(app);
  useInFlight(app, service);
  await app.register(cors, {
    origin: corsOrigins.includes("*") ? "*" : corsOrigins,
    methods: ["GET", "HEAD", "POST", "PUT", "DELETE"],
    exposedHeaders: ["ETag", "Content-Disposition", "Retry-After", "X-Request-Id"],
    maxAge: 3600,
  });
  if (rateLimit) await useRateLimit(app, rateLimit);
  useAccess(app, options);
  await useOpenApi(app, service);

  metricsRoutes(app, service);
  healthRoutes(app, service);
  gridRoutes(app, service);
  await uploadRoutes(app, service, options);
  irfRoutes(app, service);
  validationRoutes(app, service);
  runRoutes(app, service);
  analysisRoutes(app, service);
  dashboardRoutes(app);
  return app;
}
