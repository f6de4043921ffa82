import type { FastifyInstance } from "fastify";
import { closedObject } from "../../base/schema.js";
import { validationJob } from "../../compute/jobs/validation.js";
import type { Service } from "../../service/service.js";
import { okResponse } from "../formats.js";
import { gridParams, requestedGrid, REVISION_PARAMETER, type GridRoute } from "../grid-request.js";
import { arrayOf, mapOf, NODES, NUMBER, NUMBER_OR_NULL, record, TEXT } from "../schemas.js";
import { sendWork, WORK_RESPONSES } from "../send.js";

const METHOD = record({
  mean: NUMBER_OR_NULL,
  max: NUMBER_OR_NULL,
  errors: arrayOf(NUMBER_OR_NULL, "In the order of `nodes`; null for a node that the others do not surround."),
});

const VALIDATION = record({
  grid: TEXT,
  revision: TEXT,
  nodes: NODES,
  components: mapOf(record({ measure: TEXT, best: { type: ["string", "null"] }, methods: mapOf(METHOD) })),
  simulate_next: {
    type: ["object", "null"],
    additionalProperties: NUMBER,
    description: "Where one more simulation would help most.",
  },
  warnings: arrayOf(TEXT),
});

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
