import type { FastifyInstance } from "fastify";
import { DETECTION } from "../../../api/planning.js";
import { detectionJob, type DetectionParams } from "../../../compute/jobs/detection.js";
import { requireSignificance } from "../../../grid/response.js";
import { requireThat } from "../../../irf/derived/checks.js";
import { USUAL_MAX_LIVETIME } from "../../../response/detection.js";
import { sourceOf } from "../../../lists/source.js";
import { placeTrack } from "../../../runs/placement.js";
import { followTarget, siteOf } from "../../../runs/track.js";
import type { Service } from "../../../service/service.js";
import { goodTime, type Interval } from "../../../time/gti.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery, refuseAngles } from "../../point-query.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import { ALTITUDE, readSky, ZENITH_LIMIT } from "../../sky-query.js";
import { fileName, TABLE_FORMATS } from "./parameters.js";
import {
  DURATION,
  ON_OFF_PARAMETERS,
  onOffOptions,
  SIGNIFICANCE,
  SOURCE_PARAMETERS,
  oneSource,
  OPTIMISE,
} from "./source-query.js";
import { unlessRefused } from "../../../base/errors.js";

const QUERY = pointQuery({
  ...formatParameter(TABLE_FORMATS),
  significance: SIGNIFICANCE,
  optimise: OPTIMISE,
  ...SOURCE_PARAMETERS,
  ...ON_OFF_PARAMETERS,
  livetime_max: { ...DURATION, default: USUAL_MAX_LIVETIME, description: "What takes longer counts as never." },
  sun_altitude_max: { ...ALTITUDE, description: "Along a track: observe only with the Sun below this." },
  zenith_max: { ...ZENITH_LIMIT, description: "Along a track: observe only within this zenith." },
});

export function detectionRoutes(app: FastifyInstance, service: Service): void {
  app.get<GridRoute>(
    "/v1/grids/:grid/detection",
    {
      schema: {
        tags: ["planning"],
        operationId: "getDetection",
        summary: "The live time that a source needs to reach a significance",
        description:
          "At a point, or with `ra`, `dec` and `start` along the target's track: from when it can first be observed until it sets or leaves the grid, until `stop`, or for a day.",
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
      const { given: conditions, options, placement, stored } = await QUERY.open(service, grid, raw);
      const format = chooseFormat(request, options.format, TABLE_FORMATS);
      requireSignificance(grid);
      const {
        method,
        extrapolation,
        significance,
        livetime_max: maxLivetime,
        sun_altitude_max: sunAltitudeMax,
        zenith_max: zenithMax,
        optimise,
      } = options;
      const sky = readSky(options);
      const followed = sky && (isOpen || goodTime(sky.gtis) > 0) ? sky : undefined;
      const limit = (["sun_altitude_max", "zenith_max"] as const).find((name) => options[name] !== undefined);
      requireThat(followed !== undefined || !limit, `${limit} needs ra, dec and start`);
      if (followed) refuseAngles(conditions);
      const begin = followed?.gtis[0][0];
      const atStart = followed && { gtis: [[followed.gtis[0][0], followed.gtis[0][0]] as Interval] };
      // A track may begin later, so only the job can refuse it.
      const planned = atStart
        ? unlessRefused(() =>
            placeTrack(grid, followTarget(followed.target, siteOf(grid)), atStart, conditions, options),
          )
        : placement();
      request.extrapolated = planned?.extrapolated ?? false;
      const source = sourceOf(oneSource(service, options), begin ?? planned?.selection.run?.gtis[0][0]);
      const limits = { maxLivetime, sunAltitudeMax, zenithMax };
      const estimation = { method, extrapolation, scales: options.scales, conditions };
      const params: DetectionParams = {
        where: followed
          ? { target: followed.target, times: isOpen ? followed.gtis[0][0] : followed.gtis }
          : { selection: (planned ?? placement()).selection },
        options: { ...source, ...onOffOptions(options, stored?.run), significance, optimise, ...limits, ...estimation },
        format,
      };
      const name = fileName(grid, "detection", planned?.selection ?? { point: {} });
      return sendWork(service, reply, { job: detectionJob, grid, params }, format, name);
    },
  );
}
