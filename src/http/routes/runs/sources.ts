// The runs that a request is about: a posted list, or a selection from a data store.
import type { FastifyRequest } from "fastify";
import { IrfError } from "../../../base/errors.js";
import type { Grid } from "../../../grid/grid.js";
import { MAX_RUNS, observationReader, readObservationList } from "../../../runs/observations.js";
import type { DateOrder } from "../../../time/calendar.js";
import type { GroupSource } from "../../../compute/grouping.js";
import { ownFile } from "../../../data-stores/own-file.js";
import type { Service } from "../../../service/service.js";
import { clockKeywords, type ClockQuery } from "../../sky-query.js";
import { bodyBytes } from "./body.js";
import { readStoreCriteria, type StoreQuery } from "./store-query.js";

type ListedRuns = Omit<GroupSource, "irfs">;

export async function postedRuns(
  request: FastifyRequest,
  { space: { axes } }: Grid,
  query: ClockQuery & { date_order?: DateOrder },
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
  const ids = await store.select(readStoreCriteria(query));
  if (ids.length > MAX_RUNS)
    throw new IrfError("too-large", `${ids.length} runs are selected; the limit is ${MAX_RUNS}`);
  return {
    count: ids.length,
    store: store.name,
    table: store.table,
    row: (index) => store.table.rows[store.rowOf(ids[index], eventType)],
    observation: (index) => store.observation(ids[index], grid?.space.axes, eventType),
    events: (obsId) => store.events(obsId, eventType),
    irfs: { file: async (index) => ownFile(ids[index], await store.ownIrfs(ids[index], eventType)) },
  };
}
