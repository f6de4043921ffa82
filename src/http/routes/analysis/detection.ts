import type { FastifyInstance } from "fastify";
import { DETECTION } from "../../../api/planning.js";
import { detectionJob, type DetectionParams } from "../../../compute/jobs/detection.js";
import { requireComponent } from "../../../grid/grid.js";
import { requireThat } from "../../../irf/derived/checks.js";
import { USUAL_MAX_LIVETIME } from "../../../irf/derived/detection.js";
import { sourceOf } from "../../../lists/source.js";
import { planTrack } from "../../../runs/plan.js";
import { followTarget, siteOf } from "../../../runs/track.js";
import type { Service } from "../../../service/service.js";
import { goodTime } from "../../../time/gti.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery, refuseAngles } from "../../point-query.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import { ALTITUDE, readSky } from "../../sky-query.js";
import { fileName, TABLE_FORMATS } from "./parameters.js";
import {
  DURATION,
  ON_OFF_PARAMETERS,
  onOffOptions,
  SIGNIFICANCE,
  SOURCE_PARAMETERS,
  sourceFields,
} from "./source-query.js";

const QUERY = pointQuery({
  ...formatParameter(TABLE_FORMATS),
  significance: SIGNIFICANCE,
  ...SOURCE_PARAMETERS,
  ...ON_OFF_PARAMETERS,
  livetime_max: { ...DURATION, default: USUAL_MAX_LIVETIME, description: "What takes longer counts as never." },
  sun_altitude_max: { ...ALTITUDE, description: "Along a track: the observation ends when the Sun rises above this." },
});

export function detectionRoutes(app: FastifyInstance, service: Service): void {
  app.get<GridRoute>(
    "/v1/grids/:grid/detection",
    {
      schema: {
        tags: ["planning"],
        operationId: "getDetection",
        summary: "The live time that a point source needs to reach a significance",
        description:
          "At a point, or with `ra`, `dec` and `start` along the target's track: until it sets or leaves the grid, until `stop`, or for a day.",
        params: gridParams(),
        querystring: QUERY.schema,
        response: {
          200: okResponse("`livetime`, or null with the `reason`.", TABLE_FORMATS, DETECTION),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { start, stop, time, gti } = request.query;
      const isOpen = start !== undefined && (stop ?? time ?? gti) === undefined;
      // A track without an end is read as the moment of its start.
      const raw = isOpen
        ? Object.fromEntries(
            Object.entries(request.query).map(([name, value]) => [name === "start" ? "time" : name, value]),
          )
        : request.query;
      const { given: conditions, options, plan } = await QUERY.open(service, grid, raw);
      const format = chooseFormat(request, options.format, TABLE_FORMATS);
      for (const component of ["aeff", "bkg"] as const) requireComponent(grid, component);
      const {
        method,
        extrapolation,
        significance,
        livetime_max: maxLivetime,
        sun_altitude_max: sunAltitudeMax,
      } = options;
      const sky = readSky(options);
      const followed = sky && (isOpen || goodTime(sky.gtis) > 0) ? sky : undefined;
      requireThat(followed !== undefined || sunAltitudeMax === undefined, "sun_altitude_max needs ra, dec and start");
      if (followed) refuseAngles(conditions);
      const begin = followed?.gtis[0][0] ?? 0;
      // A track may leave the grid later on, but it must start within.
      const { selection, extrapolated } = followed
        ? planTrack(grid, followTarget(followed.target, siteOf(grid)), { gtis: [[begin, begin]] }, conditions, options)
        : plan();
      request.extrapolated = extrapolated;
      const source = sourceOf(sourceFields(options), selection.run?.gtis[0][0]);
      const params: DetectionParams = {
        where: followed ? { target: followed.target, times: isOpen ? begin : followed.gtis } : { selection },
        options: {
          ...source,
          ...onOffOptions(options),
          significance,
          maxLivetime,
          sunAltitudeMax,
          method,
          extrapolation,
          scales: options.scales,
          conditions,
        },
        format,
      };
      return sendWork(
        service,
        reply,
        { job: detectionJob, grid, params },
        format,
        fileName(grid, "detection", selection),
      );
    },
  );
}
