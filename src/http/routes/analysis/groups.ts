import type { FastifyInstance } from "fastify";
import { GROUPS } from "../../../api/groups.js";
import { TEXT, type QueryOf } from "../../../api/schema.js";
import type { Grid } from "../../../grid/grid.js";
import type { PlacementOptions } from "../../../runs/placement.js";
import type { GroupSource } from "../../../compute/grouping.js";
import type { Service } from "../../../service/service.js";
import { okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { acceptAnyBody } from "../../incoming.js";
import { axesQuery, type MethodOptions } from "../../point-query.js";
import { PROBLEM_RESPONSES } from "../../problem.js";
import { querySchema } from "../../query.js";
import { POINTING_PARAMETER, type PointingQuery } from "../../sky-query.js";
import { FILE_BODY } from "../runs/body.js";
import { storeParams } from "../runs/data-stores.js";
import { LIST_BODY } from "../runs/lists.js";
import { LIST_PARAMETERS, postedRuns, storedRuns } from "../runs/sources.js";
import { STORE_SELECTION_PARAMETERS } from "../runs/store-query.js";
import { GROUP_FORMATS, GROUP_PARAMETERS, splitColumns } from "./group-query.js";
import { sendGroups } from "./send-groups.js";

const STORE = { ...TEXT, description: "The data store's name." };
const POSTED = axesQuery({ ...GROUP_PARAMETERS, ...LIST_PARAMETERS });
const STORED = axesQuery({ store: STORE, ...STORE_SELECTION_PARAMETERS, ...GROUP_PARAMETERS, ...POINTING_PARAMETER }, [
  "store",
]);
const OWN_IRFS = { ...STORE_SELECTION_PARAMETERS, ...GROUP_PARAMETERS };

const COMMON = {
  tags: ["groups"],
  description: "A run that cannot be placed has no `group_id`, and its own `error`.",
  response: {
    200: okResponse(
      "CSV has a row for each run. FITS needs `group_id`. `datastore` is a tar archive in which each run has its group's IRFs.",
      GROUP_FORMATS,
      GROUPS,
    ),
    ...PROBLEM_RESPONSES,
  },
};

function irfsFrom(
  grid: Grid,
  { method, extrapolation, pointing }: MethodOptions & PointingQuery,
  conditions: PlacementOptions["conditions"],
): GroupSource["irfs"] {
  return { grid, placement: { method, extrapolation, pointing, conditions } };
}

function postedGroups(scope: FastifyInstance, service: Service): void {
  acceptAnyBody(scope);
  scope.post<GridRoute>(
    "/v1/grids/:grid/groups",
    {
      ...FILE_BODY,
      schema: {
        ...COMMON,
        operationId: "postGroups",
        summary: "Group the runs of an observation list, with the grid's IRFs",
        params: gridParams(),
        querystring: POSTED.schema,
        body: LIST_BODY,
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { given, options } = POSTED.read(grid, request.query);
      const source = {
        ...(await postedRuns(service, reply, grid, options, splitColumns(options))),
        irfs: irfsFrom(grid, options, given),
      };
      return sendGroups(service, reply, source, options);
    },
  );
}

export function groupRoutes(app: FastifyInstance, service: Service): void {
  void app.register((scope, _options, done) => {
    postedGroups(scope, service);
    done();
  });

  // HEAD would cost as much as GET.
  app.get<GridRoute>(
    "/v1/grids/:grid/groups",
    {
      exposeHeadRoute: false,
      schema: {
        ...COMMON,
        operationId: "getGroups",
        summary: "Group runs of a data store, with the grid's IRFs",
        params: gridParams(),
        querystring: STORED.schema,
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { given, options } = STORED.read(grid, request.query);
      const source = {
        ...(await storedRuns(service, options.store, options, grid)),
        irfs: irfsFrom(grid, options, given),
      };
      return sendGroups(service, reply, source, options);
    },
  );

  app.get<{ Params: { store: string }; Querystring: QueryOf<typeof OWN_IRFS> }>(
    "/v1/data-stores/:store/groups",
    {
      exposeHeadRoute: false,
      schema: {
        ...COMMON,
        operationId: "getDataStoreGroups",
        summary: "Group runs of a data store, with their own IRFs",
        params: storeParams(),
        querystring: querySchema(OWN_IRFS),
      },
    },
    async ({ params, query }, reply) => {
      return sendGroups(service, reply, await storedRuns(service, params.store, query), query);
    },
  );
}
