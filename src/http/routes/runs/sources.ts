// The runs that a request is about: a posted list, or a selection from a data store.
import type { FastifyRequest } from "fastify";
import type { QueryOf } from "../../../api/schema.js";
import { IrfError } from "../../../base/errors.js";
import type { Grid } from "../../../grid/grid.js";
import { MAX_RUNS, observationReader, readObservationList } from "../../../runs/observations.js";
import { DATE_ORDERS } from "../../../time/calendar.js";
import type { GroupSource } from "../../../compute/grouping.js";
import { ownFile } from "../../../data-stores/own-file.js";
import type { Service } from "../../../service/service.js";
import { CLOCK_PARAMETERS, clockKeywords, POINTING_PARAMETER } from "../../sky-query.js";
import { bodyBytes } from "./body.js";
import { readStoreCriteria, type StoreQuery } from "./store-query.js";

type ListedRuns = Omit<GroupSource, "irfs">;

/** How a posted list is read. */
export const LIST_PARAMETERS = {
  ...POINTING_PARAMETER,
  date_order: {
    type: "string",
    enum: DATE_ORDERS,
    description: "How to read 01/02/2024, where the list does not show it.",
  },
  ...CLOCK_PARAMETERS,
} as const;

export async function postedRuns(
  request: FastifyRequest,
  { space: { axes } }: Grid,
  query: QueryOf<typeof LIST_PARAMETERS>,
): Promise<ListedRuns> {
  const table = await readObservationList(await bodyBytes(request), axes);
  return {
    count: table.rows.length,
    table,
    row: (index) => table.rows[index],
    observation: observationReader(table, { axes, keywords: clockKeywords(query), dateOrder: query.date_order }),
  };
}

/** `irfs` are the runs' own. */
export async function storedRuns(service: Service, name: string, query: StoreQuery, grid?: Grid): Promise<GroupSource> {
  const store = await service.dataStores.get(name);
  const eventType = query.event_type;
  const ids = await store.select(readStoreCriteria(query, store.table));
  if (ids.length > MAX_RUNS)
    throw new IrfError("too-large", `${ids.length} runs are selected; the limit is ${MAX_RUNS}`);
  return {
    count: ids.length,
    store: store.name,
    eventType,
    table: store.table,
    row: (index) => store.table.rows[store.rowOf(ids[index], eventType)],
    observation: (index) => store.observation(ids[index], grid?.space.axes, eventType),
    events: (obsId) => store.events(obsId, eventType),
    irfs: { file: async (index) => ownFile(ids[index], await store.ownIrfs(ids[index], eventType)) },
  };
}
