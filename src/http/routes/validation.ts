import type { FastifyInstance } from "fastify";
import { VALIDATION } from "../../api/grids.js";
import { closedObject } from "../../base/schema.js";
import { validationJob } from "../../compute/jobs/validation.js";
import type { Service } from "../../service/service.js";
import { okResponse } from "../formats.js";
import { gridParams, requestedGrid, REVISION_PARAMETER, type GridRoute } from "../grid-request.js";
import { sendWork, WORK_RESPONSES } from "../send.js";

export function validationRoutes(app: FastifyInstance, service: Service): void {
  app.get<GridRoute>(
    "/v1/grids/:grid/validation",
    {
      schema: {
        tags: ["grids"],
        operationId: "getValidation",
        summary: "Leave-one-out errors by component, method and node",
        params: gridParams(),
        querystring: closedObject(REVISION_PARAMETER),
        response: {
          200: okResponse("How well each method recovers a node from the others.", ["json"], VALIDATION),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) =>
      sendWork(
        service,
        reply,
        { job: validationJob, grid: await requestedGrid(service, request), params: null },
        "json",
      ),
  );
}
