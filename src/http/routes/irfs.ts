import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { IrfError } from "../../base/errors.js";
import type { Schema } from "../../base/schema.js";
import { checkMethod } from "../../grid/estimate.js";
import type { Grid } from "../../grid/grid.js";
import { COMPONENTS, type Component } from "../../irf/classes.js";
import { irfsJob, type IrfsParams } from "../../compute/jobs/irfs.js";
import type { Service } from "../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../grid-request.js";
import { KnownOrders } from "../known-orders.js";
import { pointQuery } from "../point-query.js";
import { choiceOf, quantity } from "../query.js";
import { arrayOf, FRAME, mapOf, NUMBER_OR_NULL, PROVENANCE, record, RUN_PROVENANCE, TEXT } from "../schemas.js";
import { orderOf, sendOrder, WORK_RESPONSES, type Order } from "../send.js";

const FORMATS = ["json", "fits"] as const;

interface Options {
  format?: (typeof FORMATS)[number];
  psf_class: "native" | "table";
  offset?: number;
  energy_min?: number;
  energy_max?: number;
}

const QUERY = pointQuery<Options>({
  ...formatParameter(FORMATS),
  psf_class: {
    type: "string",
    enum: ["native", "table"],
    default: "native",
    description: "`table` gives a PSF of any class as PSF_TABLE.",
  },
  offset: { ...quantity("deg"), minimum: 0, description: "Keep only the offset bin that holds this value." },
  energy_min: {
    ...quantity("TeV"),
    minimum: 0,
    description: "Keep only the energy bins that reach above this value.",
  },
  energy_max: {
    ...quantity("TeV"),
    exclusiveMinimum: 0,
    description: "Keep only the energy bins that reach below this value.",
  },
});

const VALUES = arrayOf(
  { type: "array", items: {} },
  "Nested arrays in the order of `axes`, in float32's shortest digits. null is infinity: no cut.",
);

const COMPONENT: Schema = {
  $id: "Component",
  ...record(
    {
      ...PROVENANCE,
      expected_error: {
        ...NUMBER_OR_NULL,
        description:
          "In the measure of the grid's validation; null outside the grid and where it is too small to tell.",
      },
      ...FRAME,
    },
    {
      ...RUN_PROVENANCE,
      unit: TEXT,
      values: VALUES,
      parameters: mapOf(
        record({ unit: TEXT, values: VALUES }),
        "For PSF_3GAUSS and PSF_KING, in place of `unit` and `values`.",
      ),
    },
  ),
  examples: [
    {
      grid: "north",
      revision: "3f0c1b7a9d2e4c56",
      point: { zenith: 20 },
      method: "auto",
      extrapolated: false,
      extrapolation: "none",
      templates: [{ file: "z20.fits", point: { zenith: 20 }, weight: 1 }],
      warnings: [],
      expected_error: 0,
      component: "aeff",
      class: "AEFF_2D",
      point_like: false,
      keywords: { TELESCOP: "EXAMPLE" },
      shape: [2, 1],
      axes: [
        { name: "energy_true", unit: "TeV", kind: "bins", edges: [0.1, 1, 10], centers: [0.31622776, 3.1622777] },
        { name: "offset", unit: "deg", kind: "bins", edges: [0, 1], centers: [0.5] },
      ],
      unit: "m2",
      values: [[120000], [450000]],
    },
  ],
};

type Route = GridRoute<{ component?: string }>;

function knownComponent(name: string): Component {
  const component = choiceOf(COMPONENTS, name);
  if (!component)
    throw new IrfError("not-found", `there is no component "${name}"; the components are ${COMPONENTS.join(", ")}`);
  return component;
}

function readOrder(service: Service, grid: Grid, request: FastifyRequest<Route>): Order<IrfsParams> {
  const component = request.params.component === undefined ? undefined : knownComponent(request.params.component);
  const { selection, options } = QUERY.read(grid, request);
  if (component) checkMethod(grid, component, selection.method);
  const slice = { offset: options.offset, energyMin: options.energy_min, energyMax: options.energy_max };
  if ((slice.energyMin ?? 0) > (slice.energyMax ?? Infinity))
    throw new IrfError("invalid-parameter", "energy_min must not be above energy_max");
  const format = chooseFormat(request, options.format, FORMATS);
  const params = { selection, component, format, slice, psfAsTable: options.psf_class === "table" };
  const name = [grid.id, component ?? "irfs", ...Object.entries(selection.point).flat()].join("_");
  return orderOf(service, request, { job: irfsJob, grid, params }, format, name);
}

export function irfRoutes(app: FastifyInstance, service: Service): void {
  app.addSchema(COMPONENT);

  const orders = new KnownOrders<IrfsParams>(service.engine);
  const handler = async (request: FastifyRequest<Route>, reply: FastifyReply): Promise<FastifyReply> => {
    const grid = await requestedGrid(service, request);
    return sendOrder(
      service,
      reply,
      orders.get(grid, request, () => readOrder(service, grid, request)),
    );
  };

  const common = { tags: ["irfs"], querystring: QUERY.schema };
  const all = record({ ...PROVENANCE, components: mapOf({ $ref: "Component#" }) }, RUN_PROVENANCE);
  app.get<Route>(
    "/v1/grids/:grid/irfs",
    {
      schema: {
        ...common,
        operationId: "getIrfs",
        summary: "All of a grid's components at a point",
        params: gridParams(),
        response: { 200: okResponse("As FITS, a complete GADF 0.3 file.", FORMATS, all), ...WORK_RESPONSES },
      },
    },
    handler,
  );
  app.get<Route>(
    "/v1/grids/:grid/irfs/:component",
    {
      schema: {
        ...common,
        operationId: "getIrf",
        summary: "One component at a point",
        params: gridParams({
          component: { type: "string", description: `One of ${COMPONENTS.join(", ")}.`, examples: ["aeff"] },
        }),
        response: {
          200: okResponse("The estimate and where it came from.", FORMATS, { $ref: "Component#" }),
          ...WORK_RESPONSES,
        },
      },
    },
    handler,
  );
}
