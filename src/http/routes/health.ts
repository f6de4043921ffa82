import type { FastifyInstance } from "fastify";
import { HEALTH, type HealthAnswer } from "../../api/grids.js";
import { IrfError } from "../../base/errors.js";
import { VERSION } from "../../base/version.js";
import type { Service } from "../../service/service.js";
import { okResponse } from "../formats.js";
import { PROBLEM_RESPONSES } from "../problem.js";

export function healthRoutes(app: FastifyInstance, service: Service): void {
  const { catalog } = service;
  const response = { 200: okResponse("The service answers.", ["json"], HEALTH), ...PROBLEM_RESPONSES };
  // Never a failure: a restart would lose the loaded grids, and all replicas would leave the balancer together.
  const report = (status: string): HealthAnswer => ({
    ...(catalog.watch.fault === undefined ? { status, store: "up" } : { status: "degraded", store: "down" }),
    software_version: VERSION,
  });
  // Probes come every few seconds and would drown the log.
  const logLevel = "warn";

  app.get(
    "/healthz",
    { logLevel, schema: { tags: ["service"], operationId: "getHealth", summary: "Liveness", response } },
    () => report("ok"),
  );

  app.get(
    "/readyz",
    {
      logLevel,
      schema: {
        tags: ["service"],
        operationId: "getReadiness",
        summary: "Readiness: 200 once the grids are loaded",
        response,
      },
    },
    () => {
      if (catalog.ready) return report("ready");
      const cause =
        catalog.watch.fault === undefined ? "the grids are still being loaded" : "the store cannot be reached";
      throw new IrfError("unavailable", cause);
    },
  );
}
