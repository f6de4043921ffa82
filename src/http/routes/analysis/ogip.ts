import type { FastifyInstance, FastifyReply } from "fastify";
import type { Grid } from "../../../grid/grid.js";
import { ogipJob, type OgipParams } from "../../../compute/jobs/ogip.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery } from "../../point-query.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import { binningOf, binningParameters, componentsFor, fileName, OFFSET, ON_RADIUS } from "./parameters.js";

const FORMATS = ["fits"] as const;

const SHARED = { ...formatParameter(FORMATS), offset: OFFSET, ...binningParameters("energy_true", 30) };
const ARF = pointQuery({
  ...SHARED,
  on_radius: { ...ON_RADIUS, description: "Multiplies a full-enclosure area by the fraction of the PSF within it." },
});
const RMF = pointQuery({ ...SHARED, ...binningParameters("energy", 10) });

function sendOgip(
  service: Service,
  reply: FastifyReply,
  grid: Grid,
  params: OgipParams,
  asked?: "fits",
): Promise<FastifyReply> {
  const format = chooseFormat(reply.request, asked, FORMATS);
  return sendWork(
    service,
    reply,
    { job: ogipJob, grid, params },
    format,
    fileName(grid, params.file, params.selection),
  );
}

export function ogipRoutes(app: FastifyInstance, service: Service): void {
  const description = "An ARF and an RMF with the same `energy_true_*` parameters have the same true energy bins.";
  const common = {
    tags: ["analysis"],
    params: gridParams(),
    response: { 200: okResponse(description, FORMATS), ...WORK_RESPONSES },
  };
  app.get<GridRoute>(
    "/v1/grids/:grid/ogip/arf",
    {
      schema: {
        ...common,
        operationId: "getArf",
        summary: "The effective area at an offset, as an OGIP ARF",
        querystring: ARF.schema,
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { selection, options: query } = await ARF.read(service, grid, request);
      const components = componentsFor(grid, ["aeff"], query.on_radius ? ["psf"] : []);
      const options = { offset: query.offset, onRadius: query.on_radius, trueEnergy: binningOf(query, "energy_true") };
      return sendOgip(service, reply, grid, { selection, file: "arf", components, options }, query.format);
    },
  );
  app.get<GridRoute>(
    "/v1/grids/:grid/ogip/rmf",
    {
      schema: {
        ...common,
        operationId: "getRmf",
        summary: "The energy dispersion at an offset, as an OGIP RMF",
        querystring: RMF.schema,
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { selection, options: query } = await RMF.read(service, grid, request);
      const components = componentsFor(grid, ["edisp"], ["aeff"]);
      const options = {
        offset: query.offset,
        trueEnergy: binningOf(query, "energy_true"),
        energy: binningOf(query, "energy"),
      };
      return sendOgip(service, reply, grid, { selection, file: "rmf", components, options }, query.format);
    },
  );
}
