import type { FastifyInstance } from "fastify";
import { CATALOGUE, GRID_DETAILS, REVISIONS, type CatalogueAnswer, type RevisionsAnswer } from "../../api/grids.js";
import { closedObject } from "../../base/schema.js";
import { VERSION } from "../../base/version.js";
import { describeGrid } from "../../grid/describe.js";
import type { Service } from "../../service/service.js";
import { varyBy } from "../compression.js";
import { okResponse } from "../formats.js";
import { gridParams, requestedGrid, REVISION_PARAMETER, type GridRoute } from "../grid-request.js";
import { PROBLEM_RESPONSES } from "../problem.js";
import { matches, WORK_RESPONSES } from "../send.js";
import { sendLongJson } from "../stream.js";

export function gridRoutes(app: FastifyInstance, service: Service): void {
  app.get(
    "/v1/grids",
    {
      schema: {
        tags: ["grids"],
        operationId: "listGrids",
        summary: "The catalogue",
        querystring: closedObject({}),
        response: {
          200: okResponse("Every grid; a bad one with its error.", ["json"], CATALOGUE),
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async (): Promise<CatalogueAnswer> => ({ software_version: VERSION, grids: await service.catalog.list() }),
  );

  app.get<GridRoute>(
    "/v1/grids/:grid",
    {
      schema: {
        tags: ["grids"],
        operationId: "getGrid",
        summary: "One grid's axes, nodes, components, methods, revision and warnings",
        params: gridParams(),
        querystring: closedObject(REVISION_PARAMETER),
        response: {
          200: okResponse("The grid. The ETag is its revision, for If-Match.", ["json"], GRID_DETAILS),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const etag = `"${grid.revision}"`;
      reply.headers({ etag, "cache-control": "no-cache" });
      if (!matches(request.headers["if-none-match"], etag)) return sendLongJson(reply, describeGrid(grid));
      varyBy(reply, "Accept-Encoding");
      return reply.code(304).send();
    },
  );

  app.get<GridRoute>(
    "/v1/grids/:grid/revisions",
    {
      schema: {
        tags: ["grids"],
        operationId: "listRevisions",
        summary: "The revisions that `revision` can ask for",
        params: gridParams(),
        querystring: closedObject({}),
        response: {
          200: okResponse("Newest first; also for a deleted grid.", ["json"], REVISIONS),
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async (request): Promise<RevisionsAnswer> => ({
      software_version: VERSION,
      revisions: await service.catalog.revisions(request.params.grid),
    }),
  );
}
