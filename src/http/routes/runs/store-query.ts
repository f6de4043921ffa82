// The query parameters that select runs of a data store.
import { IrfError, within } from "../../../base/errors.js";
import type { Schema } from "../../../base/schema.js";
import { EVENT_TYPE_PARAMETER } from "../../../runs/event-types.js";
import { checkTarget } from "../../../runs/observation.js";
import type { ColumnRange } from "../../../runs/select.js";
import { parseTime } from "../../../time/clock.js";
import type { StoreCriteria } from "../../../data-stores/data-store.js";
import { commaList, parseNumber } from "../../query.js";
import { TARGET_PARAMETERS } from "../../sky-query.js";

export interface StoreQuery {
  obs_id?: number[];
  ra?: number;
  dec?: number;
  radius?: number;
  start?: string;
  stop?: string;
  range?: string[];
  available?: boolean;
  event_type?: string;
}

export const STORE_SELECTION_PARAMETERS: Record<string, Schema> = {
  obs_id: commaList({ type: "integer" }, { description: "Only these runs, in this order." }),
  ...TARGET_PARAMETERS,
  radius: {
    type: "number",
    minimum: 0,
    maximum: 180,
    description: "Only runs that point within so many degrees of `ra` and `dec`.",
  },
  start: { type: "string", description: "Only runs that end after this time: ISO 8601 or an MJD." },
  stop: { type: "string", description: "Only runs that begin before this time." },
  range: commaList(
    { type: "string" },
    { description: "Only runs whose index column lies in a range, such as `ZEN_PNT:20:40` or `LIVETIME:600:`." },
  ),
  available: { type: "boolean", description: "Only runs whose files are all there, or only the others." },
  ...EVENT_TYPE_PARAMETER,
};

function parseRange(text: string): ColumnRange {
  const [column, ...ends] = text.split(":").map((part) => part.trim());
  if (ends.length !== 2)
    throw new IrfError(
      "invalid-parameter",
      `a range is COLUMN:min:max, where an end may be empty; not ${JSON.stringify(text.slice(0, 80))}`,
    );
  const [min, max] = ends.map((end) => (end ? parseNumber("a range's end", end) : undefined));
  return { column, min, max };
}

export function readStoreCriteria(query: StoreQuery): StoreCriteria {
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
    ranges: query.range?.map(parseRange),
    available,
    eventType: query.event_type,
  };
}
