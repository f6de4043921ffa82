import type { FastifyRequest } from "fastify";
import { LRUCache } from "lru-cache";
import type { Grid } from "../grid/grid.js";
import type { Engine } from "../compute/engine.js";
import { namesThePresent, type RawQuery } from "./query.js";
import type { Order } from "./send.js";

const ORDERS_PER_GRID = 256;
const LONGEST_KEY = 1024;

/** Requests that are repeated, as by a dashboard that polls, are read and checked only once for each loaded grid. */
export class KnownOrders<Params> {
  private readonly byGrid = new WeakMap<Grid, LRUCache<string, Order<Params>>>();

  constructor(private readonly engine: Engine) {}

  get(grid: Grid, request: FastifyRequest, read: () => Order<Params>): Order<Params> {
    const { accept = "", "accept-encoding": encoding = "" } = request.headers;
    const key = `${request.url}\n${accept}\n${String(encoding)}`;
    // What a data store says of a run can change while the URL stays the same.
    if (request.storedRun || key.length > LONGEST_KEY) return read();
    let orders = this.byGrid.get(grid);
    const known = orders?.get(key);
    if (known) return known;
    const order = read();
    // Points that are asked for once must not push out the others.
    if (!this.engine.isCached(order.key) || namesThePresent(request.query as RawQuery)) return order;
    if (!orders) this.byGrid.set(grid, (orders = new LRUCache({ max: ORDERS_PER_GRID })));
    orders.set(key, order);
    return order;
  }
}
