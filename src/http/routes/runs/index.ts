import type { FastifyInstance } from "fastify";
import type { Service } from "../../../service/service.js";
import { acceptAnyBody } from "../../incoming.js";
import { dataStoreRoutes } from "./data-stores.js";
import { dl3Routes } from "./dl3.js";
import { intervalRoutes } from "./intervals.js";
import { listRoutes } from "./lists.js";
import { nextPointRoutes } from "./next-points.js";
import { planRoutes } from "./plan.js";
import { trackRoutes } from "./track.js";

export function runRoutes(app: FastifyInstance, service: Service): void {
  trackRoutes(app, service);
  intervalRoutes(app, service);
  dataStoreRoutes(app, service);
  void app.register((scope, _options, done) => {
    acceptAnyBody(scope);
    listRoutes(scope, service);
    planRoutes(scope, service);
    nextPointRoutes(scope, service);
    dl3Routes(scope, service);
    done();
  });
}
