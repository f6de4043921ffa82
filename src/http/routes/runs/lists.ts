import type { FastifyInstance } from "fastify";
import { BINARY } from "../../../api/schema.js";
import type { Schema } from "../../../base/schema.js";
import { MAX_LIST_BYTES, MAX_RUNS } from "../../../lists/run-list.js";
import type { Service } from "../../../service/service.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { axesQuery, SCALE_PARAMETERS } from "../../point-query.js";
import { POINTING_PARAMETER } from "../../sky-query.js";
import { FILE_BODY } from "./body.js";
import { LIST_ANSWER_PARAMETERS, listResponses, sendRuns } from "./send-runs.js";
import { LIST_PARAMETERS, postedRuns, storedRuns } from "./sources.js";
import { STORE_SELECTION_PARAMETERS } from "./store-query.js";

const EXAMPLE = [
  { obs_id: 1, ra_pnt: 83.633, dec_pnt: 22.014, tstart: "2025-01-01T22:00:00Z", tstop: "2025-01-01T22:28:00Z" },
  { obs_id: 2, zen_pnt: 31.5 },
];

/** `key` may hold the rows in JSON. `columns` are the usual ones, by their JSON types; others are read too. */
export function listBody(
  description: string,
  key: string,
  columns: Record<"number" | "string", string[]>,
  rows: object[],
  csv: string,
): Schema {
  const typed = Object.entries(columns).flatMap(([type, names]) =>
    names.map((name): [string, Schema] => [name, { type: [...new Set([type, "string"])] }]),
  );
  const table = {
    type: "array",
    items: { type: "object", properties: Object.fromEntries(typed), additionalProperties: true },
  };
  return {
    description: `${description} It may be gzipped, and its content tells its format.`,
    content: {
      "application/json": {
        schema: {
          anyOf: [table, { type: "object", properties: { [key]: table }, additionalProperties: true }],
          examples: [rows],
        },
      },
      "text/csv": { schema: { type: "string", description: "CSV or ECSV.", examples: [csv] } },
      "application/fits": { schema: BINARY },
    },
  };
}

export const LIST_BODY = listBody(
  `An observation list of at most ${MAX_RUNS} runs and ${MAX_LIST_BYTES} bytes.`,
  "runs",
  {
    number: ["obs_id", "ra_pnt", "dec_pnt", "zen_pnt", "alt_pnt", "az_pnt", "livetime", "tstart", "tstop"],
    string: [],
  },
  EXAMPLE,
  "OBS_ID,ZEN_PNT\n1,31.5\n",
);

const POSTED = axesQuery({ ...LIST_ANSWER_PARAMETERS, ...LIST_PARAMETERS, ...SCALE_PARAMETERS });
const STORED = axesQuery(
  {
    store: { type: "string", description: "The data store's name." },
    ...STORE_SELECTION_PARAMETERS,
    ...LIST_ANSWER_PARAMETERS,
    ...POINTING_PARAMETER,
    ...SCALE_PARAMETERS,
  },
  ["store"],
);

export function listRoutes(app: FastifyInstance, service: Service): void {
  const common = {
    tags: ["runs"],
    params: gridParams(),
    description: "A run that cannot be answered gets its own `error`. A grid axis in the query holds for every run.",
    response: listResponses("runs"),
  };
  app.post<GridRoute>(
    "/v1/grids/:grid/runs",
    {
      ...FILE_BODY,
      schema: {
        ...common,
        operationId: "postRuns",
        summary: "IRFs for each run of an observation list",
        querystring: POSTED.schema,
        body: LIST_BODY,
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { given, options } = POSTED.read(grid, request.query);
      const source = await postedRuns(service, reply, grid, options);
      return sendRuns(service, reply, grid, "runs", source, { ...options, conditions: given });
    },
  );

  app.get<GridRoute>(
    "/v1/grids/:grid/runs",
    {
      // The answer's length is known only once all of it is made.
      exposeHeadRoute: false,
      schema: {
        ...common,
        operationId: "getRuns",
        summary: "IRFs for runs that are selected from a data store",
        querystring: STORED.schema,
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { given, options } = STORED.read(grid, request.query);
      const source = await storedRuns(service, options.store, options, grid);
      return sendRuns(service, reply, grid, "runs", source, { ...options, conditions: given });
    },
  );
}
