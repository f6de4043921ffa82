import type { FastifyRequest } from "fastify";
import type { Schema } from "../base/schema.js";
import type { Grid } from "../grid/grid.js";
import type { Service } from "../service/service.js";
import { singleValue, type RawQuery } from "./query.js";

/** The generic argument of a route under /v1/grids/{grid}. */
export interface GridRoute<Params = object> {
  Params: { grid: string } & Params;
  Querystring: RawQuery;
}

export function gridParams(more: Record<string, Schema> = {}): Schema {
  const properties = {
    grid: { type: "string", description: "The grid's ID, which is its folder's name.", examples: ["demo"] },
    ...more,
  };
  return { type: "object", properties, required: Object.keys(properties) };
}

export const REVISION_PARAMETER = {
  revision: { type: "string", description: "Answer from this revision of the grid, not from the current one." },
} as const;

/** The one revision that the whole request is answered from. */
export function requestedGrid(service: Service, request: FastifyRequest<GridRoute>): Promise<Grid> {
  const { revision } = request.query as Partial<RawQuery>;
  return service.catalog.get(
    request.params.grid,
    revision === undefined ? undefined : singleValue("revision", revision),
  );
}
