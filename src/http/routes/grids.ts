import type { FastifyInstance } from "fastify";
import { CATALOGUE, GRID_DETAILS, REVISIONS, type CatalogueAnswer, type RevisionsAnswer } from "../../api/grids.js";
import { closedObject } from "../../base/schema.js";
import { VERSION } from "../../base/version.js";
import { buildId } from "../../compute/build-id.js";
import { sha256 } from "../../grid/template-file.js";
import { describeGrid } from "../../grid/describe.js";
import type { Service } from "../../service/service.js";
import { varyBy } from "../compression.js";
import { chooseEncoding, okResponse } from "../formats.js";
import { gridParams, requestedGrid, REVISION_PARAMETER, type GridRoute } from "../grid-request.js";
import { PROBLEM_RESPONSES } from "../problem.js";
import { isUnchanged, WORK_RESPONSES } from "../send.js";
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
          200: okResponse("The grid. Its ETag or its revision serves for If-Match.", ["json"], GRID_DETAILS),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const remarks = service.catalog.remarksOn(grid);
      const hash = sha256(JSON.stringify([buildId(), grid.id, remarks, chooseEncoding(request)])).slice(0, 16);
      if (!isUnchanged(reply, grid, hash))
        return sendLongJson(reply, describeGrid({ ...grid, warnings: [...grid.warnings, ...remarks] }));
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
