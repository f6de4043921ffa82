// The runs that a request is about: a posted list, or a selection from a data store.
import type { FastifyReply } from "fastify";
import { deserialize } from "node:v8";
import type { QueryOf } from "../../../api/schema.js";
import { IrfError } from "../../../base/errors.js";
import { mapPaced } from "../../../base/turns.js";
import type { Grid } from "../../../grid/grid.js";
import { cellsReader, type SplitCells } from "../../../groups/columns.js";
import type { Observation } from "../../../runs/observation.js";
import { MAX_LIST_BYTES, MAX_RUNS } from "../../../lists/run-list.js";
import { DATE_ORDERS } from "../../../time/calendar.js";
import type { GroupSource } from "../../../compute/grouping.js";
import { LIST_BATCH, listCellsJob, readListJob, type ReadList } from "../../../compute/jobs/lists.js";
import { computePatiently } from "../../../compute/run-batches.js";
import { ownFile } from "../../../data-stores/own-file.js";
import type { Service } from "../../../service/service.js";
import { hold } from "../../in-flight.js";
import { clientGone } from "../../send.js";
import { CLOCK_PARAMETERS, clockKeywords, POINTING_PARAMETER } from "../../sky-query.js";
import { bodyBytes } from "./body.js";
import { readStoreCriteria, type StoreQuery } from "./store-query.js";
import { passedOver } from "../../../lists/cells.js";
import { columnKey } from "../../../tables/table.js";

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

/** The list is parsed on a worker. `used` are the columns that the route reads itself. */
export async function postedRuns(
  service: Service,
  reply: FastifyReply,
  grid: Grid,
  query: QueryOf<typeof LIST_PARAMETERS>,
  used: readonly string[] = [],
): Promise<ListedRuns> {
  const options = { keywords: clockKeywords(query), dateOrder: query.date_order };
  const [bytes, signal] = [await bodyBytes(service, reply, MAX_LIST_BYTES), clientGone(reply)];
  const read = await service.engine.compute({ job: readListJob, grid, params: { bytes, options } }, signal);
  hold(service, reply, read.length);
  const { count, columns, unread, warnings, batches } = deserialize(read) as ReadList;
  let open: { batch: number; observations: Observation[] } | undefined;
  return {
    count,
    warnings: [...warnings, ...passedOver(unread.filter((name) => !used.map(columnKey).includes(columnKey(name))))],
    table: { columns },
    async cells(splits) {
      const work = { job: listCellsJob, grid, params: { bytes, splits } };
      return deserialize(await computePatiently(service.engine, work, signal)) as SplitCells[];
    },
    observation(index) {
      const batch = Math.floor(index / LIST_BATCH);
      if (open?.batch !== batch) open = { batch, observations: deserialize(batches[batch]) as Observation[] };
      return open.observations[index % LIST_BATCH];
    },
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
    cells(splits) {
      const read = cellsReader(store.table, splits);
      return mapPaced(ids, (obsId) => read(store.table.rows[store.rowOf(obsId, eventType)]));
    },
    observation: (index) =>
      grid?.components.aeff
        ? store.withOwnArea(ids[index], grid.space.axes, eventType)
        : store.observation(ids[index], grid?.space.axes, eventType),
    events: (obsId) => store.events(obsId, eventType),
    irfs: { file: async (index) => ownFile(ids[index], await store.ownIrfs(ids[index], eventType)) },
  };
}
