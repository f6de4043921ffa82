import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { NEXT } from "../../../api/grids.js";
import { IrfError } from "../../../base/errors.js";
import { warning, type Warning } from "../../../base/warnings.js";
import { nextPointsJob } from "../../../compute/jobs/validation.js";
import { placeBatches, type RunSource } from "../../../compute/run-batches.js";
import type { Grid } from "../../../grid/grid.js";
import type { NextOptions } from "../../../grid/next-points.js";
import { exposureTime } from "../../../groups/groups.js";
import { domainFault } from "../../../interpolation/geometry/axes.js";
import type { Point } from "../../../irf/gadf/position.js";
import type { PlacementOptions } from "../../../runs/placement.js";
import type { Service } from "../../../service/service.js";
import { MEDIA_TYPES, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { axesQuery } from "../../point-query.js";
import { PROBLEM_RESPONSES } from "../../problem.js";
import { clientGone } from "../../send.js";
import { FILE_BODY } from "./body.js";
import { LIST_BODY } from "./lists.js";
import { LIST_PARAMETERS, postedRuns } from "./sources.js";

const COUNT = {
  count: { type: "integer", minimum: 1, maximum: 20, default: 3, description: "How many points." },
} as const;
const PLAIN = axesQuery(COUNT);
const POSTED = axesQuery({ ...COUNT, ...LIST_PARAMETERS });

/** Runs outside the grid count too: that is where a simulation is missed most. */
async function usesOf(
  service: Service,
  reply: FastifyReply,
  grid: Grid,
  source: RunSource,
  options: PlacementOptions,
): Promise<{ uses: NextOptions["uses"]; warnings: Warning[] }> {
  const placed: { point: Point; seconds?: number }[] = [];
  let cause = "the list has no runs";
  for await (const batch of placeBatches(
    service.engine,
    grid,
    source,
    { ...options, extrapolation: "nearest" },
    clientGone(reply),
  ))
    for (const outcome of batch) {
      if ("fault" in outcome) cause = `run ${outcome.observation.obsId}: ${outcome.fault.message}`;
      else placed.push({ point: outcome.selection.point, seconds: exposureTime(outcome.observation) });
    }
  if (!placed.length) throw new IrfError("invalid-file", `no run can be placed on the grid; ${cause}`);
  const timed = placed.every(({ seconds }) => seconds);
  const warnings = [...(source.warnings ?? [])];
  if (placed.length < source.count)
    warnings.push(warning("input-ignored", `${source.count - placed.length} runs were left out; ${cause}`));
  if (!timed) warnings.push(warning("input-assumed", "not every run has a live time, so all count alike"));
  return { uses: placed.map(({ point, seconds = 1 }) => ({ point, weight: timed ? seconds : 1 })), warnings };
}

export function nextPointRoutes(app: FastifyInstance, service: Service): void {
  const handler = async (request: FastifyRequest<GridRoute>, reply: FastifyReply): Promise<FastifyReply> => {
    const grid = await requestedGrid(service, request);
    const posted = request.method === "POST" ? POSTED.read(grid, request.query) : undefined;
    const { given: held, options } = posted ?? PLAIN.read(grid, request.query);
    for (const [name, value] of Object.entries(held)) {
      const axis = grid.space.axes.find((each) => each.name === name);
      const fault = axis ? domainFault(axis, value) : `${name} is no axis of the grid, so it cannot be held`;
      if (fault) throw new IrfError("invalid-parameter", fault);
    }
    const source = posted && (await postedRuns(service, reply, grid, posted.options));
    const weighted =
      source && (await usesOf(service, reply, grid, source, { pointing: posted.options.pointing, conditions: held }));
    const params = { held, count: options.count, warnings: [], ...weighted };
    const bytes = await service.engine.compute({ job: nextPointsJob, grid, params }, clientGone(reply));
    return reply.type(MEDIA_TYPES.json).send(Buffer.from(bytes));
  };
  const common = {
    tags: ["grids"],
    params: gridParams(),
    description: "A grid axis in the query is held at that value.",
    response: { 200: okResponse("The best few points.", ["json"], NEXT), ...PROBLEM_RESPONSES },
  };
  const path = "/v1/grids/:grid/next-points";
  app.get<GridRoute>(
    path,
    { schema: { ...common, operationId: "getNext", summary: "Where to simulate next", querystring: PLAIN.schema } },
    handler,
  );
  app.post<GridRoute>(
    path,
    {
      ...FILE_BODY,
      schema: {
        ...common,
        operationId: "postNext",
        summary: "Where to simulate next for a list of runs",
        querystring: POSTED.schema,
        body: LIST_BODY,
      },
    },
    handler,
  );
}
