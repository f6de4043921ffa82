import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { ALL_COMPONENTS, COMPONENT } from "../../api/irfs.js";
import { IrfError } from "../../base/errors.js";
import { checkMethod } from "../../grid/estimate.js";
import { COMPONENTS, type Component } from "../../irf/classes.js";
import { CUT_LAYOUT_PARAMETER } from "../../irf/gadf/cut-rows.js";
import { irfsJob } from "../../compute/jobs/irfs.js";
import type { Service } from "../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../grid-request.js";
import { pointQuery } from "../point-query.js";
import { choiceOf, quantity } from "../query.js";
import { sendWork, WORK_RESPONSES } from "../send.js";

const FORMATS = ["json", "fits"] as const;

const QUERY = pointQuery({
  ...formatParameter(FORMATS),
  psf_class: {
    type: "string",
    enum: ["native", "table"],
    default: "native",
    description: "`table` gives a PSF of any class as PSF_TABLE.",
  },
  ...CUT_LAYOUT_PARAMETER,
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

type Route = GridRoute<{ component?: string }>;

function knownComponent(name: string): Component {
  const component = choiceOf(COMPONENTS, name);
  if (!component)
    throw new IrfError("not-found", `there is no component "${name}"; the components are ${COMPONENTS.join(", ")}`);
  return component;
}

async function sendIrfs(
  service: Service,
  request: FastifyRequest<Route>,
  reply: FastifyReply,
  only?: "fits",
): Promise<FastifyReply> {
  const grid = await requestedGrid(service, request);
  const component = request.params.component === undefined ? undefined : knownComponent(request.params.component);
  const { selection, options } = await QUERY.read(service, grid, request);
  if (component) checkMethod(grid, component, selection.method);
  const slice = { offset: options.offset, energyMin: options.energy_min, energyMax: options.energy_max };
  if ((slice.energyMin ?? 0) > (slice.energyMax ?? Infinity))
    throw new IrfError("invalid-parameter", "energy_min must not be above energy_max");
  const format = only ?? chooseFormat(request, options.format, FORMATS);
  if (format !== (options.format ?? format)) throw new IrfError("invalid-parameter", "format can only be fits here");
  const cutLayout = options.cut_layout;
  if (cutLayout === "rows" && format !== "fits")
    throw new IrfError("invalid-parameter", "cut_layout=rows needs format=fits");
  const params = { selection, component, format, slice, cutLayout, psfAsTable: options.psf_class === "table" };
  const name = [grid.id, component ?? "irfs", ...Object.entries(selection.point).flat()].join("_");
  return sendWork(service, reply, { job: irfsJob, grid, params }, format, name);
}

export function irfRoutes(app: FastifyInstance, service: Service): void {
  app.addSchema(COMPONENT);

  const handler = (request: FastifyRequest<Route>, reply: FastifyReply): Promise<FastifyReply> =>
    sendIrfs(service, request, reply);
  const common = { tags: ["irfs"], querystring: QUERY.schema };
  app.get<Route>(
    "/v1/grids/:grid/irfs",
    {
      schema: {
        ...common,
        operationId: "getIrfs",
        summary: "All of a grid's components at a point",
        params: gridParams(),
        response: { 200: okResponse("As FITS, a complete GADF 0.3 file.", FORMATS, ALL_COMPONENTS), ...WORK_RESPONSES },
      },
    },
    handler,
  );
  app.get<Route>(
    "/v1/grids/:grid/irfs.fits",
    {
      schema: {
        ...common,
        operationId: "getIrfsFile",
        summary: "The same as a FITS file, for generated clients that read one type of answer for each route",
        params: gridParams(),
        response: { 200: okResponse("A complete GADF 0.3 file.", ["fits"]), ...WORK_RESPONSES },
      },
    },
    (request, reply) => sendIrfs(service, request, reply, "fits"),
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
