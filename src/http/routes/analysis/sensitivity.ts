import type { FastifyInstance } from "fastify";
import { SENSITIVITY } from "../../../api/planning.js";
import { sensitivityJob } from "../../../compute/jobs/sensitivity.js";
import { requireSignificance } from "../../../grid/response.js";
import { USUAL_CRITERIA } from "../../../response/significance.js";
import { USUAL_SPECTRUM } from "../../../response/sensitivity.js";
import { sourceOf, statesFlux } from "../../../lists/source.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery } from "../../point-query.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import { fileName, ON_RADIUS, TABLE_FORMATS } from "./parameters.js";
import {
  LIVETIME,
  ON_OFF_PARAMETERS,
  onOffOptions,
  SIGNIFICANCE,
  livetimeOf,
  oneSource,
  SPECTRUM_PARAMETERS,
} from "./source-query.js";

const QUERY = pointQuery({
  ...formatParameter(TABLE_FORMATS),
  livetime: LIVETIME,
  significance: SIGNIFICANCE,
  min_events: {
    type: "number",
    minimum: 0,
    maximum: 1e9,
    default: USUAL_CRITERIA.minEvents,
    description: "The least excess.",
  },
  background_fraction: {
    type: "number",
    minimum: 0,
    maximum: 1,
    "x-rule": "must be a fraction from 0 to 1, such as 0.05",
    default: USUAL_CRITERIA.backgroundFraction,
    description: "The least excess, as a share of the background.",
  },
  ...ON_OFF_PARAMETERS,
  on_radius: { ...ON_RADIUS, description: "The ON region, for full-enclosure IRFs. Default: the best for each bin." },
  ...SPECTRUM_PARAMETERS,
});

export function sensitivityRoutes(app: FastifyInstance, service: Service): void {
  app.get<GridRoute>(
    "/v1/grids/:grid/sensitivity",
    {
      schema: {
        tags: ["planning"],
        operationId: "getSensitivity",
        summary: "Differential and integral sensitivity to a source",
        description: "The defaults are CTAO's convention. The spectrum, by default E^-2, matters only by its shape.",
        params: gridParams(),
        querystring: QUERY.schema,
        response: {
          200: okResponse(
            "One value for each energy bin; null where the IRFs do not tell.",
            TABLE_FORMATS,
            SENSITIVITY,
          ),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { selection: asked, options, stored } = await QUERY.read(service, grid, request);
      const format = chooseFormat(request, options.format, TABLE_FORMATS);
      requireSignificance(grid);
      const fields = oneSource(service, options);
      const hasFlux = statesFlux(fields);
      const usual = { flux_amplitude: USUAL_SPECTRUM.amplitude, spectral_index: USUAL_SPECTRUM.index };
      const { spectrum, extension } = sourceOf(hasFlux ? fields : { ...usual, ...fields });
      const { significance, min_events: minEvents, background_fraction: backgroundFraction } = options;
      const onOff = onOffOptions(options, stored?.run);
      const { livetime, selection } = livetimeOf(options.livetime, asked, onOff, stored?.run);
      const criteria = { livetime, significance, minEvents, backgroundFraction };
      const params = { selection, options: { ...onOff, ...criteria, spectrum, extension }, hasFlux, format };
      const name = fileName(grid, "sensitivity", selection);
      return sendWork(service, reply, { job: sensitivityJob, grid, params }, format, name);
    },
  );
}
