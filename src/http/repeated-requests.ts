import type { FastifyRequest } from "fastify";
import { OwnedCache } from "../base/owned-cache.js";
import type { Grid } from "../grid/grid.js";
import type { Engine } from "../compute/engine.js";
import type { GridRoute } from "./grid-request.js";
import { namesThePresent } from "./query.js";
import type { PreparedRequest } from "./send.js";

const REQUESTS_PER_GRID = 256;
const LONGEST_KEY = 1024;

/** Requests that are repeated, as by a dashboard that polls, are read and checked only once for each loaded grid. */
export class RepeatedRequests<Params> {
  private readonly byGrid = new OwnedCache<Grid, PreparedRequest<Params>>(REQUESTS_PER_GRID);

  constructor(private readonly engine: Engine) {}

  async get(
    grid: Grid,
    request: FastifyRequest<GridRoute>,
    prepare: () => Promise<PreparedRequest<Params>>,
  ): Promise<PreparedRequest<Params>> {
    const { accept = "", "accept-encoding": encoding = "" } = request.headers;
    const key = `${request.url}\n${accept}\n${String(encoding)}`;
    const known = this.byGrid.get(grid, key);
    if (known) {
      request.repeatable = { key: known.key, grid: grid.id, revision: grid.revision };
      return known;
    }
    const prepared = await prepare();
    // Points that are asked for once must not push out the others.
    if (!this.engine.isCached(prepared.key) || key.length > LONGEST_KEY) return prepared;
    // The time, and what a data store says of a run, can change while the URL stays the same.
    if (namesThePresent(request.query) || "store" in request.query) return prepared;
    return this.byGrid.keep(grid, key, prepared);
  }
}
