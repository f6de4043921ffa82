import type { FastifyInstance } from "fastify";
import type { Schema } from "../../../base/schema.js";
import { ogipJob } from "../../../compute/jobs/ogip.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery } from "../../point-query.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import {
  binningOf,
  binningParameters,
  componentsFor,
  fileName,
  OFFSET,
  onRadius,
  type BinningOptions,
} from "./parameters.js";

const FORMATS = ["fits"] as const;

type Options = BinningOptions<"energy" | "energy_true"> & { format?: "fits"; offset?: number; on_radius?: number };

const FILES: { file: "arf" | "rmf"; operationId: string; summary: string; own: Record<string, Schema> }[] = [
  {
    file: "arf",
    operationId: "getArf",
    summary: "The effective area at an offset, as an OGIP ARF",
    own: { on_radius: onRadius("Multiplies a full-enclosure area by the fraction of the PSF within it.") },
  },
  {
    file: "rmf",
    operationId: "getRmf",
    summary: "The energy dispersion at an offset, as an OGIP RMF",
    own: binningParameters("energy", 10),
  },
];

export function ogipRoutes(app: FastifyInstance, service: Service): void {
  for (const { file, own, ...names } of FILES) {
    const query = pointQuery<Options>({
      ...formatParameter(FORMATS),
      offset: OFFSET,
      ...binningParameters("energy_true", 30),
      ...own,
    });
    const description = "An ARF and an RMF with the same `energy_true_*` parameters have the same true energy bins.";
    app.get<GridRoute>(
      `/v1/grids/:grid/ogip/${file}`,
      {
        schema: {
          ...names,
          tags: ["analysis"],
          params: gridParams(),
          querystring: query.schema,
          response: { 200: okResponse(description, FORMATS), ...WORK_RESPONSES },
        },
      },
      async (request, reply) => {
        const grid = await requestedGrid(service, request);
        const { selection, options } = query.read(grid, request);
        const components =
          file === "rmf"
            ? componentsFor(grid, ["edisp"], ["aeff"])
            : componentsFor(grid, ["aeff"], options.on_radius ? ["psf"] : []);
        const bins = { trueEnergy: binningOf(options, "energy_true"), energy: binningOf(options, "energy") };
        const params = {
          selection,
          file,
          components,
          options: { offset: options.offset, onRadius: options.on_radius, ...bins },
        };
        const format = chooseFormat(request, options.format, FORMATS);
        return sendWork(service, reply, { job: ogipJob, grid, params }, format, fileName(grid, file, selection));
      },
    );
  }
}
