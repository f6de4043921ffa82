import type { FastifyInstance } from "fastify";
import type { Service } from "../../../service/service.js";
import { countsRoutes } from "./counts.js";
import { detectionRoutes } from "./detection.js";
import { evaluateRoutes } from "./evaluate.js";
import { groupRoutes } from "./groups.js";
import { ogipRoutes } from "./ogip.js";
import { performanceRoutes } from "./performance.js";
import { sensitivityRoutes } from "./sensitivity.js";

export function analysisRoutes(app: FastifyInstance, service: Service): void {
  performanceRoutes(app, service);
  evaluateRoutes(app, service);
  countsRoutes(app, service);
  sensitivityRoutes(app, service);
  detectionRoutes(app, service);
  ogipRoutes(app, service);
  groupRoutes(app, service);
}
