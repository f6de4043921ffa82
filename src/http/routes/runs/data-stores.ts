import type { FastifyInstance } from "fastify";
import { closedObject, type Schema } from "../../../base/schema.js";
import { COMPONENTS } from "../../../irf/classes.js";
import { MAX_RUNS } from "../../../runs/observations.js";
import type { Service } from "../../../service/service.js";
import { servedFile } from "../../../data-stores/own-file.js";
import { EVENT_TYPE_PARAMETER } from "../../../runs/event-types.js";
import { describeRun, describeStore } from "../../../data-stores/describe.js";
import { MEDIA_TYPES, okResponse } from "../../formats.js";
import { PROBLEM_RESPONSES } from "../../problem.js";
import { parseNumber } from "../../query.js";
import { arrayOf, INTEGER, mapOf, record, TEXT } from "../../schemas.js";
import { attachAs } from "../../send.js";
import { readStoreCriteria, STORE_SELECTION_PARAMETERS, type StoreQuery } from "./store-query.js";

const STORE = record(
  { name: TEXT, status: { type: "string", enum: ["ready", "error"] } },
  {
    error: TEXT,
    run_count: INTEGER,
    columns: arrayOf(record({ name: TEXT, unit: TEXT }), "Those of the observation index."),
    warnings: arrayOf(TEXT),
  },
);

const RUN = record(
  {
    obs_id: INTEGER,
    available: { type: "boolean", description: "Whether all of the run's files are there." },
    components: arrayOf({ type: "string", enum: COMPONENTS }, "The IRFs that the HDU index lists."),
    columns: mapOf({}, "The run's row of the observation index; null where a cell is empty."),
  },
  {
    start: { ...TEXT, description: "In UTC, where the index gives its times an epoch." },
    stop: TEXT,
    event_types: arrayOf(TEXT, "Where the indexes state any. The rest is about `event_type`, or the first."),
  },
);

export function storeParams(more: Record<string, Schema> = {}): Schema {
  const properties = { store: { ...TEXT, description: "The name that the operator gave the data store." }, ...more };
  return { type: "object", properties, required: Object.keys(properties) };
}

export function dataStoreRoutes(app: FastifyInstance, { dataStores }: Service): void {
  const tags = ["data stores"];
  app.get(
    "/v1/data-stores",
    {
      schema: {
        tags,
        operationId: "listDataStores",
        summary: "The registered data stores",
        querystring: closedObject({}),
        response: {
          200: okResponse(
            "One that cannot be read is listed with its error.",
            ["json"],
            record({ data_stores: arrayOf(STORE) }),
          ),
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async () => ({ data_stores: await Promise.all(dataStores.names.map((name) => describeStore(dataStores, name))) }),
  );

  app.get<{ Params: { store: string }; Querystring: StoreQuery & { limit: number; offset: number } }>(
    "/v1/data-stores/:store/runs",
    {
      schema: {
        tags,
        operationId: "listDataStoreRuns",
        summary: "A data store's runs, selected by cone, time and columns",
        params: storeParams(),
        querystring: closedObject({
          ...STORE_SELECTION_PARAMETERS,
          limit: { ...INTEGER, minimum: 0, maximum: MAX_RUNS, default: 1000, description: "The most runs to give." },
          offset: { ...INTEGER, minimum: 0, default: 0, description: "How many of the selected runs to pass over." },
        }),
        response: {
          200: okResponse(
            "`total` counts all selected runs.",
            ["json"],
            record({ store: TEXT, total: INTEGER, runs: arrayOf(RUN) }),
          ),
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async ({ params, query }) => {
      const store = await dataStores.get(params.store);
      const ids = await store.select(readStoreCriteria(query));
      const runs = [];
      for (const obsId of ids.slice(query.offset, query.offset + query.limit))
        runs.push(await describeRun(store, obsId, query.event_type));
      return { store: store.name, total: ids.length, runs };
    },
  );

  app.get<{ Params: { store: string; obs_id: string }; Querystring: { event_type?: string } }>(
    "/v1/data-stores/:store/runs/:obs_id/irfs",
    {
      schema: {
        tags,
        operationId: "getDataStoreIrfs",
        summary: "The IRFs that a data store holds for a run",
        params: storeParams({ obs_id: { ...TEXT, description: "The run's OBS_ID." } }),
        querystring: closedObject(EVENT_TYPE_PARAMETER),
        response: {
          200: okResponse("The run's own IRF tables, byte for byte but for the FOVALIGN of a mirrored background.", [
            "fits",
          ]),
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async ({ params, query }, reply) => {
      const store = await dataStores.get(params.store);
      const obsId = parseNumber("obs_id", params.obs_id);
      const file = servedFile(obsId, await store.ownIrfs(obsId, query.event_type));
      attachAs(reply, `${store.name}_${obsId}_irfs.fits`);
      return reply.type(MEDIA_TYPES.fits).send(file);
    },
  );
}
