import type { FastifyInstance } from "fastify";
import { IrfError } from "../../../base/errors.js";
import { warningText } from "../../../base/warnings.js";
import { splitByStep } from "../../../runs/intervals.js";
import { goodTime, type Interval } from "../../../time/gti.js";
import { otherConditions } from "../../../runs/track.js";
import { stableIntervalsJob } from "../../../compute/jobs/runs.js";
import { parseResult } from "../../../compute/run-batches.js";
import type { Service } from "../../../service/service.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery } from "../../point-query.js";
import { quantity } from "../../query.js";
import { clientGone } from "../../send.js";
import { LIST_ANSWER_PARAMETERS, listResponses, sendRuns } from "./send-runs.js";

const USUAL_TOLERANCE = 0.05;

const QUERY = pointQuery({
  tolerance: {
    type: "number",
    exclusiveMinimum: 0,
    description: `The most that the response may change within an interval: the AEFF's mean |ln ratio|, and the Kolmogorov-Smirnov distance of EDISP and PSF. Default: ${USUAL_TOLERANCE}.`,
  },
  step: {
    ...quantity("s"),
    minimum: 1,
    maximum: 1e9,
    description: "A fixed length, in place of `tolerance`.",
  },
  ...LIST_ANSWER_PARAMETERS,
});

export function intervalRoutes(app: FastifyInstance, service: Service): void {
  app.get<GridRoute>(
    "/v1/grids/:grid/intervals",
    {
      exposeHeadRoute: false,
      schema: {
        tags: ["runs"],
        operationId: "getIntervals",
        summary: "A run split into intervals of stable response, with IRFs for each",
        description:
          "The run is `ra` and `dec` with `start` and `stop` or `gti`; or `store` and `obs_id`. Intervals are numbered from 1.",
        params: gridParams(),
        querystring: QUERY.schema,
        response: listResponses("intervals"),
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { selection, options, stored } = await QUERY.read(service, grid, request);
      const { target, gtis = [] } = selection.run ?? {};
      if (!target || !goodTime(gtis)) {
        const advice = "intervals need a track: give ra, dec, start and stop, or store, obs_id and pointing=track";
        throw new IrfError("invalid-parameter", [advice, ...(selection.warnings ?? []).map(warningText)].join("; "));
      }
      const { step, tolerance = USUAL_TOLERANCE } = options;
      if (step && options.tolerance) throw new IrfError("invalid-parameter", "give tolerance or step, not both");
      const work = { job: stableIntervalsJob, grid, params: { target, gtis, selection, tolerance } };
      const parts = step
        ? splitByStep(gtis, step)
        : parseResult<Interval[][]>(await service.engine.compute(work, clientGone(reply)));
      const stated = otherConditions({ ...selection.differing, ...selection.point });
      const { livetime, site, warnings } = stored?.run ?? {};
      const liveFraction = livetime && livetime / goodTime(gtis);
      const source = {
        count: parts.length,
        observation: (index: number) => ({
          obsId: index + 1,
          target,
          gtis: parts[index],
          stated,
          site,
          warnings,
          livetime: liveFraction && liveFraction * goodTime(parts[index]),
        }),
        events: stored?.events,
      };
      return sendRuns(service, reply, grid, "intervals", source, { ...options, pointing: "track" });
    },
  );
}
