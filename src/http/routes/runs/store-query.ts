// The query parameters that select runs of a data store.
import type { QueryOf } from "../../../api/schema.js";
import { IrfError, within } from "../../../base/errors.js";
import { EVENT_TYPE_PARAMETER } from "../../../runs/event-types.js";
import { checkTarget } from "../../../runs/observation.js";
import type { ColumnRange } from "../../../runs/select.js";
import type { TableHead } from "../../../tables/table.js";
import { parseTime } from "../../../time/clock.js";
import type { StoreCriteria } from "../../../data-stores/data-store.js";
import { commaList, quantity, TIME } from "../../query.js";
import { TARGET_PARAMETERS } from "../../sky-query.js";
import { columnUnit, parseLimit } from "../../values.js";

export const STORE_SELECTION_PARAMETERS = {
  obs_id: commaList({ type: "integer" }, { description: "Only these runs, in this order." }),
  ...TARGET_PARAMETERS,
  radius: {
    ...quantity("deg"),
    minimum: 0,
    maximum: 180,
    description: "Only runs that point within this angle of `ra` and `dec`.",
  },
  start: { ...TIME, description: "Only runs that end after this time: ISO 8601, `now` or an MJD." },
  stop: { ...TIME, description: "Only runs that begin before this time." },
  range: commaList(
    { type: "string" },
    { description: "Only runs whose index column lies in a range, such as `ZEN_PNT:20:40` or `LIVETIME:600:`." },
  ),
  available: { type: "boolean", description: "Only runs whose files are all there, or only the others." },
  ...EVENT_TYPE_PARAMETER,
} as const;

export type StoreQuery = QueryOf<typeof STORE_SELECTION_PARAMETERS>;

function parseRange(text: string, index: TableHead): ColumnRange {
  const [column, ...ends] = text.split(":").map((part) => part.trim());
  if (ends.length !== 2)
    throw new IrfError(
      "invalid-parameter",
      `a range is COLUMN:min:max, where an end may be empty; not ${JSON.stringify(text.slice(0, 80))}`,
    );
  const [min, max] = ends.map((end) =>
    end ? parseLimit("a limit", end, column, columnUnit(column, index)) : undefined,
  );
  return { column, min, max };
}

/** `index` is the store's observation index, whose columns give the ranges their units. */
export function readStoreCriteria(query: StoreQuery, index: TableHead): StoreCriteria {
  const { radius, available } = query;
  const target = checkTarget(query.ra, query.dec);
  if ((target === undefined) !== (radius === undefined))
    throw new IrfError("invalid-parameter", "a cone needs ra, dec and radius");
  const [start, stop] = (["start", "stop"] as const).map((name) => {
    const text = query[name];
    return text === undefined ? undefined : within(name, () => parseTime(text, { bareDates: true }));
  });
  if ((start ?? -Infinity) > (stop ?? Infinity)) throw new IrfError("invalid-parameter", "stop is before start");
  const cone = target && radius !== undefined ? { ...target, radius } : undefined;
  return {
    obsIds: query.obs_id,
    cone,
    start,
    stop,
    ranges: query.range?.map((text) => parseRange(text, index)),
    available,
    eventType: query.event_type,
  };
}
