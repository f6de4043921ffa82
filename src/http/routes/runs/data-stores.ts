import type { FastifyInstance } from "fastify";
import { DATA_STORES, STORED_RUNS, type DataStoresAnswer, type StoredRunsAnswer } from "../../../api/data-stores.js";
import { VERSION } from "../../../base/version.js";
import { INTEGER, TEXT, type QueryOf } from "../../../api/schema.js";
import { closedObject, type Schema } from "../../../base/schema.js";
import { pace } from "../../../base/turns.js";
import { MAX_RUNS } from "../../../lists/run-list.js";
import type { Service } from "../../../service/service.js";
import { servedFile } from "../../../data-stores/own-file.js";
import { EVENT_TYPE_PARAMETER } from "../../../runs/event-types.js";
import { describeRun, describeStore, type RunDescription } from "../../../data-stores/describe.js";
import { MEDIA_TYPES, okResponse } from "../../formats.js";
import { hold } from "../../in-flight.js";
import { PROBLEM_RESPONSES } from "../../problem.js";
import { querySchema } from "../../query.js";
import { parseNumber } from "../../values.js";
import { attachAs, clientGone } from "../../send.js";
import { sendLongJson } from "../../stream.js";
import { readStoreCriteria, STORE_SELECTION_PARAMETERS } from "./store-query.js";

/** What a cell of the index takes in an answer that is being put together. */
const CELL_BYTES = 40;

const SELECTION = {
  ...STORE_SELECTION_PARAMETERS,
  limit: { ...INTEGER, minimum: 0, maximum: MAX_RUNS, default: 1000, description: "The most runs to give." },
  offset: { ...INTEGER, minimum: 0, default: 0, description: "How many of the selected runs to pass over." },
} as const;

export function storeParams(more: Record<string, Schema> = {}): Schema {
  const properties = { store: { ...TEXT, description: "The name that the operator gave the data store." }, ...more };
  return { type: "object", properties, required: Object.keys(properties) };
}

export function dataStoreRoutes(app: FastifyInstance, service: Service): void {
  const { dataStores } = service;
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
          200: okResponse("One that cannot be read is listed with its error.", ["json"], DATA_STORES),
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async (): Promise<DataStoresAnswer> => ({
      software_version: VERSION,
      data_stores: await Promise.all(dataStores.names.map((name) => describeStore(dataStores, name))),
    }),
  );

  app.get<{ Params: { store: string }; Querystring: QueryOf<typeof SELECTION> }>(
    "/v1/data-stores/:store/runs",
    {
      schema: {
        tags,
        operationId: "listDataStoreRuns",
        summary: "A data store's runs, selected by cone, time and columns",
        params: storeParams(),
        querystring: querySchema(SELECTION),
        response: {
          200: okResponse("`total` counts all selected runs.", ["json"], STORED_RUNS),
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async ({ params, query }, reply) => {
      const store = await dataStores.get(params.store);
      const ids = await store.select(readStoreCriteria(query, store.table));
      const [runs, signal] = [[] as RunDescription[], clientGone(reply)];
      for (const obsId of ids.slice(query.offset, query.offset + query.limit)) {
        signal.throwIfAborted();
        hold(service, reply, CELL_BYTES * store.table.columns.length);
        runs.push(await describeRun(store, obsId, query.event_type));
        await pace();
      }
      return sendLongJson(reply, {
        software_version: VERSION,
        store: store.name,
        total: ids.length,
        runs,
      } satisfies StoredRunsAnswer);
    },
  );

  app.get<{ Params: { store: string; obs_id: string }; Querystring: QueryOf<typeof EVENT_TYPE_PARAMETER> }>(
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
