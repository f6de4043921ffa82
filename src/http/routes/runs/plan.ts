import type { FastifyInstance } from "fastify";
import { Readable } from "node:stream";
import { PLAN } from "../../../api/planning.js";
import type { Schema } from "../../../base/schema.js";
import { PLAN_FORMATS } from "../../../compute/answers/plan-text.js";
import { readTargetsJob } from "../../../compute/jobs/plan.js";
import { planPieces } from "../../../compute/plan-batches.js";
import { parseResult } from "../../../compute/run-batches.js";
import { checkSpan, type PlannerOptions } from "../../../planning/planner.js";
import { PLAN_EXTRAPOLATION } from "../../../planning/rate-map.js";
import { checkShared } from "../../../lists/source.js";
import { MAX_TARGET_LIST_BYTES, MAX_TARGETS, type TargetList } from "../../../lists/target-list.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, MEDIA_TYPES, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { axesQuery, refuseAngles, SCALE_PARAMETERS } from "../../point-query.js";
import { PROBLEM_RESPONSES } from "../../problem.js";
import { quantity } from "../../query.js";
import { attachAs, clientGone } from "../../send.js";
import { ALTITUDE, CLOCK_PARAMETERS, clockKeywords, readGtis, SPAN_PARAMETERS, ZENITH_LIMIT } from "../../sky-query.js";
import { bodyFrom } from "../../stream.js";
import { ANGLE } from "../analysis/parameters.js";
import {
  ON_OFF_PARAMETERS,
  onOffOptions,
  OPTIMISE,
  SIGNIFICANCE,
  SOURCE_PARAMETERS,
  sourceFields,
} from "../analysis/source-query.js";
import { bodyBytes, FILE_BODY } from "./body.js";
import { listBody } from "./lists.js";
import { STREAM_HEADERS } from "./send-runs.js";
import { LIST_PARAMETERS } from "./sources.js";
import { RANKS } from "../../../planning/target-plan.js";
import { requireThat } from "../../../irf/derived/checks.js";
import { hold } from "../../in-flight.js";

const QUERY = axesQuery(
  {
    ...formatParameter(PLAN_FORMATS),
    start: {
      ...SPAN_PARAMETERS.start,
      description:
        "The plan's start: ISO 8601 (UTC unless it says otherwise), `now`, or an MJD. A date alone is its 00:00.",
      examples: ["2025-01-01T12:00Z"],
    },
    stop: { ...SPAN_PARAMETERS.stop, description: "Its end, up to a year later.", examples: ["2025-01-02T12:00Z"] },
    zenith_max: { ...ZENITH_LIMIT, description: "Of the target. Default: 60." },
    sun_altitude_max: { ...ALTITUDE, description: "Default: -18, the end of astronomical twilight." },
    moon_altitude_max: {
      ...ALTITUDE,
      description: "Default: 0, which is dark time; but 90 where illumination or separation is limited.",
    },
    moon_illumination_max: {
      type: "number",
      minimum: 0,
      maximum: 1,
      "x-rule": "must be a fraction from 0 to 1, such as 0.4",
      description: "The lit share of a Moon that is above the horizon.",
    },
    moon_separation_min: { ...ANGLE, description: "From a Moon that is above the horizon." },
    duration_min: { ...quantity("s"), minimum: 0, maximum: 1e9, description: "Shorter windows are left out." },
    significance: SIGNIFICANCE,
    optimise: OPTIMISE,
    rank_by: {
      type: "string",
      enum: RANKS,
      description:
        "`time_to_detection` (default) counts from the first window, which suits an alert. `best_livetime` suits a proposal.",
    },
    ...SOURCE_PARAMETERS,
    ...ON_OFF_PARAMETERS,
    ...SCALE_PARAMETERS,
    date_order: LIST_PARAMETERS.date_order,
    ...CLOCK_PARAMETERS,
  },
  ["start", "stop"],
);

/** The route's `querystring`, which differs from the others' in its default extrapolation. */
function planQuerySchema(): Schema {
  const properties = QUERY.schema.properties as Record<string, Schema>;
  const description = "What to do outside the grid; with `none`, windows end where the grid does.";
  const extrapolation = { ...properties.extrapolation, default: PLAN_EXTRAPOLATION, description };
  return { ...QUERY.schema, properties: { ...properties, extrapolation } };
}

const BODY = listBody(
  `A list of at most ${MAX_TARGETS} targets and ${MAX_TARGET_LIST_BYTES} bytes, with name, ra and dec. Its columns may also be named as the parameters for the source, the limits, the span and the cuts, which they replace.`,
  "targets",
  {
    number: ["ra", "dec", "flux_crab", "amplitude", "index", "redshift", "zenith_max", "offset"],
    string: ["name", "start", "stop"],
  },
  [
    { name: "Crab Nebula", ra: 83.633, dec: 22.014, flux_crab: 1 },
    { name: "Mrk 421", ra: "11:04:27", dec: "+38:12:32", flux_amplitude: 1e-11, spectral_index: 2.5 },
  ],
  "name,ra,dec\nCrab Nebula,83.633,22.014\n",
);

/** Plans are often asked for by the day. */
function withTimeOfDay(text: string): string {
  return text.replace(/^\s*(\d{4}-\d\d-\d\d)\s*$/, "$1T00:00");
}

export function planRoutes(app: FastifyInstance, service: Service): void {
  const description =
    "JSON and CSV are ranked. NDJSON comes as it is made: a line with all but `targets`, a line for each target in the list's order, and a last one with `ranking`, their indices from the best on.";
  app.post<GridRoute>(
    "/v1/grids/:grid/plan",
    {
      ...FILE_BODY,
      schema: {
        tags: ["planning"],
        operationId: "postPlan",
        summary: "Windows, significance and time to detection for each of a list of targets",
        description:
          "It says what each choice is worth, and does not assign the night. A bad row gets its own `error`.",
        params: gridParams(),
        querystring: planQuerySchema(),
        body: BODY,
        response: { 200: okResponse(description, PLAN_FORMATS, PLAN), ...PROBLEM_RESPONSES },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { given: conditions, options: query } = QUERY.read(grid, {
        extrapolation: PLAN_EXTRAPOLATION,
        ...request.query,
      });
      const format = chooseFormat(request, query.format, PLAN_FORMATS);
      refuseAngles(conditions);
      const options: PlannerOptions = {
        span: readGtis({ ...query, start: withTimeOfDay(query.start), stop: withTimeOfDay(query.stop) })[0],
        method: query.method,
        extrapolation: query.extrapolation,
        scales: query.scales,
        conditions,
        zenithMax: query.zenith_max,
        sunAltitudeMax: query.sun_altitude_max,
        moonAltitudeMax: query.moon_altitude_max,
        moonIlluminationMax: query.moon_illumination_max,
        moonSeparationMin: query.moon_separation_min,
        durationMin: query.duration_min,
        significance: query.significance,
        optimise: query.optimise,
        rankBy: query.rank_by,
        source: sourceFields(query),
        ...onOffOptions(query),
      };
      checkSpan(options.span);
      const ebl = query.ebl === undefined ? undefined : service.ebl.get(query.ebl);
      requireThat(ebl !== undefined || query.redshift === undefined, "redshift needs ebl, the name of an EBL table");
      const signal = clientGone(reply);
      const listWork = {
        job: readTargetsJob,
        grid,
        params: {
          bytes: await bodyBytes(service, reply, MAX_TARGET_LIST_BYTES),
          options: { keywords: clockKeywords(query), dateOrder: query.date_order },
        },
      };
      const list = parseResult<TargetList>(await service.engine.compute(listWork, signal));
      checkShared(
        options.source ?? {},
        list.targets.map(({ source }) => source),
        options.span[0],
      );
      const onExtrapolated = (): void => void (request.extrapolated = true);
      const pieces = await planPieces({
        engine: service.engine,
        grid,
        list,
        ebl,
        options,
        format,
        signal,
        onExtrapolated,
        hold: (bytes) => hold(service, reply, bytes),
      });
      // Progress is of use only if each line goes out at once.
      const body = format === "ndjson" ? Readable.from(pieces, { objectMode: false }) : await bodyFrom(pieces);
      if (format === "csv") attachAs(reply, `${grid.id}_plan.csv`);
      return reply.headers({ "content-type": MEDIA_TYPES[format], ...STREAM_HEADERS }).send(body);
    },
  );
}
