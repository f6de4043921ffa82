import type { FastifyInstance } from "fastify";
import { COUNTS } from "../../../api/analysis.js";
import { countsJob } from "../../../compute/jobs/counts.js";
import { requireComponent } from "../../../grid/grid.js";
import { sourceOf } from "../../../lists/source.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery } from "../../point-query.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import { fileName, TABLE_FORMATS } from "./parameters.js";
import { LIVETIME, ON_OFF_PARAMETERS, onOffOptions, SOURCE_PARAMETERS, sourceFields } from "./source-query.js";

const QUERY = pointQuery(
  { ...formatParameter(TABLE_FORMATS), livetime: LIVETIME, ...SOURCE_PARAMETERS, ...ON_OFF_PARAMETERS },
  ["livetime"],
);

export function countsRoutes(app: FastifyInstance, service: Service): void {
  app.get<GridRoute>(
    "/v1/grids/:grid/counts",
    {
      schema: {
        tags: ["analysis"],
        operationId: "getCounts",
        summary: "Expected counts and significance for a point source",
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
      const { selection, options } = await QUERY.read(service, grid, request);
      const format = chooseFormat(request, options.format, TABLE_FORMATS);
      const source = sourceOf(sourceFields(options), selection.run?.gtis[0][0]);
      requireComponent(grid, "aeff");
      const params = {
        selection,
        options: { ...source, ...onOffOptions(options), livetime: options.livetime },
        format,
      };
      return sendWork(service, reply, { job: countsJob, grid, params }, format, fileName(grid, "counts", selection));
    },
  );
}
