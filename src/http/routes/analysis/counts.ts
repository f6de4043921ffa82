import type { FastifyInstance } from "fastify";
import { COUNTS } from "../../../api/analysis.js";
import { countsJob } from "../../../compute/jobs/counts.js";
import { requireComponent } from "../../../grid/grid.js";
import { brightnessWarnings, sourceOf } from "../../../lists/source.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery } from "../../point-query.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import { fileName, TABLE_FORMATS } from "./parameters.js";
import {
  LIVETIME,
  livetimeOf,
  ON_OFF_PARAMETERS,
  oneSource,
  onOffOptions,
  SOURCE_PARAMETERS,
  withWarnings,
} from "./source-query.js";

const QUERY = pointQuery({
  ...formatParameter(TABLE_FORMATS),
  livetime: LIVETIME,
  ...SOURCE_PARAMETERS,
  ...ON_OFF_PARAMETERS,
});

export function countsRoutes(app: FastifyInstance, service: Service): void {
  app.get<GridRoute>(
    "/v1/grids/:grid/counts",
    {
      schema: {
        tags: ["analysis"],
        operationId: "getCounts",
        summary: "Expected counts and significance for a source",
        params: gridParams(),
        querystring: QUERY.schema,
        response: {
          200: okResponse("One value for each energy bin; null where the IRFs do not tell.", TABLE_FORMATS, COUNTS),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { selection: asked, options: query, stored } = await QUERY.read(service, grid, request);
      const format = chooseFormat(request, query.format, TABLE_FORMATS);
      const options = {
        ...sourceOf(oneSource(service, query), asked.run?.gtis[0][0]),
        ...onOffOptions(query, stored?.run),
      };
      requireComponent(grid, "aeff");
      const { livetime, selection } = livetimeOf(
        query.livetime,
        withWarnings(asked, brightnessWarnings(options)),
        options,
        stored?.run,
      );
      const params = { selection, options: { ...options, livetime }, format };
      return sendWork(service, reply, { job: countsJob, grid, params }, format, fileName(grid, "counts", selection));
    },
  );
}
