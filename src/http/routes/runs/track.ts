import type { FastifyInstance } from "fastify";
import { TRACK } from "../../../api/runs.js";
import { IrfError } from "../../../base/errors.js";
import { checkPoint } from "../../../grid/point.js";
import { pointToward } from "../../../runs/track.js";
import { trackJob } from "../../../compute/jobs/track.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { axesQuery, refuseAngles, SCALE_PARAMETERS } from "../../point-query.js";
import { quantity } from "../../query.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import { CLOCK_PARAMETERS, readSky, SPAN_PARAMETERS, TARGET_PARAMETERS } from "../../sky-query.js";
import { TABLE_FORMATS } from "../analysis/parameters.js";
import { ON_OFF_PARAMETERS, oneSource, onOffOptions, SOURCE_PARAMETERS } from "../analysis/source-query.js";
import { sourceOf } from "../../../lists/source.js";

const QUERY = axesQuery(
  {
    ...formatParameter(TABLE_FORMATS),
    ...TARGET_PARAMETERS,
    ...SPAN_PARAMETERS,
    step: { ...quantity("s"), minimum: 1, maximum: 1e9, default: 600 },
    ...SOURCE_PARAMETERS,
    ...ON_OFF_PARAMETERS,
    ...SCALE_PARAMETERS,
    ...CLOCK_PARAMETERS,
  },
  ["ra", "dec", "start", "stop"],
);

export function trackRoutes(app: FastifyInstance, service: Service): void {
  app.get<GridRoute>(
    "/v1/grids/:grid/track",
    {
      schema: {
        tags: ["runs"],
        operationId: "getTrack",
        summary: "A target's zenith, azimuth and energy threshold through a night, with Sun and Moon",
        description: "Given a source, each sample has its signal and background rates too.",
        params: gridParams(),
        querystring: QUERY.schema,
        response: {
          200: okResponse("A sample every `step`, and one at `stop`.", TABLE_FORMATS, TRACK),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { given: conditions, options } = QUERY.read(grid, request.query);
      const sky = readSky(options);
      if (!sky) throw new IrfError("invalid-parameter", "give ra, dec, start and stop");
      refuseAngles(conditions);
      // A missing axis is refused even if the target never rises.
      checkPoint(grid, pointToward(grid, { zenith: 0, azimuth: 0 }, conditions));
      const { method, extrapolation, scales, step } = options;
      const ofRates = [...Object.keys(SOURCE_PARAMETERS), ...Object.keys(ON_OFF_PARAMETERS)].filter(
        (name) => name !== "offset",
      );
      const hasSource = ofRates.some((name) => name in request.query && !(name in conditions));
      const source = hasSource ? sourceOf(oneSource(service, options), sky.gtis[0][0]) : undefined;
      const format = chooseFormat(request, options.format, TABLE_FORMATS);
      const params = {
        format,
        target: sky.target,
        span: sky.gtis[0],
        options: { method, extrapolation, scales, step, conditions, source, ...onOffOptions(options) },
      };
      return sendWork(service, reply, { job: trackJob, grid, params }, format, `${grid.id}_track`);
    },
  );
}
