import type { FastifyInstance } from "fastify";
import { EVALUATION } from "../../../api/analysis.js";
import type { QueryOf } from "../../../api/schema.js";
import { checkMethod } from "../../../grid/estimate.js";
import { COMPONENTS } from "../../../irf/classes.js";
import { LOOKUPS } from "../../../irf/derived/value.js";
import { evaluateJob } from "../../../compute/jobs/evaluate.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery } from "../../point-query.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import { ANGLE, ENERGY, fileName, numberList, TABLE_FORMATS } from "./parameters.js";

const FIELD_ANGLE = { ...ANGLE, minimum: -180 } as const;

const PATH = { component: { type: "string", enum: COMPONENTS, examples: ["aeff"] } } as const;

const QUERY = pointQuery({
  ...formatParameter(TABLE_FORMATS),
  energy: numberList(ENERGY, "True or reconstructed energy, as the component has it."),
  offset: numberList(ANGLE, "For BKG_3D, the mean over the ring at that offset."),
  migra: numberList({ type: "number", minimum: 0 }, "Reconstructed over true energy, for `edisp`."),
  rad: numberList(ANGLE, "From the source, for `psf`."),
  fov_lon: numberList(FIELD_ANGLE, "For BKG_3D."),
  fov_lat: numberList(FIELD_ANGLE, "For BKG_3D."),
  lookup: {
    type: "string",
    enum: LOOKUPS,
    default: "linear",
    description: "Between the table's bins. `nearest` takes the bin that holds the position, as a cut is applied.",
  },
});

export function evaluateRoutes(app: FastifyInstance, service: Service): void {
  app.get<GridRoute<QueryOf<typeof PATH, "component">>>(
    "/v1/grids/:grid/evaluate/:component",
    {
      schema: {
        tags: ["analysis"],
        operationId: "evaluateIrf",
        summary: "A component's values at given energies, offsets, migra or radii",
        description: "Every combination is evaluated. An axis that is left out gives its bin centres.",
        params: gridParams(PATH),
        querystring: QUERY.schema,
        response: { 200: okResponse("As CSV, one row for each value.", TABLE_FORMATS, EVALUATION), ...WORK_RESPONSES },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { component } = request.params;
      const { selection, options } = await QUERY.read(service, grid, request);
      checkMethod(grid, component, selection.method);
      const { energy, offset, migra, rad, fov_lon, fov_lat, lookup } = options;
      const format = chooseFormat(request, options.format, TABLE_FORMATS);
      const positions = { energy, offset, migra, rad, fov_lon, fov_lat };
      const work = { job: evaluateJob, grid, params: { selection, component, positions, lookup, format } };
      return sendWork(service, reply, work, format, fileName(grid, component, selection));
    },
  );
}
