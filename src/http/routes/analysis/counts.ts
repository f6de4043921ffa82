import type { FastifyInstance } from "fastify";
import { COUNTS } from "../../../api/analysis.js";
import { countsJob } from "../../../compute/jobs/counts.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery } from "../../point-query.js";
import { quantity } from "../../query.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import {
  binningOf,
  binningParameters,
  componentsFor,
  ENERGY,
  fileName,
  OFFSET,
  ON_RADIUS,
  TABLE_FORMATS,
} from "./parameters.js";

const QUERY = pointQuery(
  {
    ...formatParameter(TABLE_FORMATS),
    livetime: { ...quantity("s"), exclusiveMinimum: 0, maximum: 1e12, examples: [3600] },
    flux_amplitude: {
      ...quantity("cm-2 s-1 TeV-1"),
      exclusiveMinimum: 0,
      maximum: 1e6,
      description: "dN/dE at `reference_energy`.",
      examples: [3.8e-11],
    },
    spectral_index: {
      type: "number",
      minimum: 0,
      maximum: 10,
      "x-rule": "must be from 0 to 10: the spectrum falls as E^-index",
      description: "The spectrum falls as E^-index.",
      examples: [2.5],
    },
    spectral_curvature: {
      type: "number",
      minimum: -1,
      maximum: 10,
      default: 0,
      description: "A log parabola's β: the index grows by β ln(E / `reference_energy`), with the natural logarithm.",
    },
    reference_energy: { ...ENERGY, default: 1 },
    offset: OFFSET,
    on_radius: {
      ...ON_RADIUS,
      description: "The ON region, for full-enclosure IRFs; default 0.1. Point-like ones have their RAD_MAX.",
    },
    on_off_ratio: {
      type: "number",
      minimum: 1e-6,
      maximum: 1e6,
      description: "Li & Ma's α: ON exposure over OFF exposure. Default: 0.2.",
    },
    ...binningParameters("energy", 5),
  },
  ["livetime", "flux_amplitude", "spectral_index"],
);

export function countsRoutes(app: FastifyInstance, service: Service): void {
  app.get<GridRoute>(
    "/v1/grids/:grid/counts",
    {
      schema: {
        tags: ["analysis"],
        operationId: "getCounts",
        summary: "Expected counts and significance for a point source",
        params: gridParams(),
        querystring: QUERY.schema,
        response: {
          200: okResponse("One value for each energy bin; null where the IRFs do not tell.", TABLE_FORMATS, COUNTS),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { selection, options } = await QUERY.read(service, grid, request);
      const format = chooseFormat(request, options.format, TABLE_FORMATS);
      const spectrum = {
        amplitude: options.flux_amplitude,
        index: options.spectral_index,
        curvature: options.spectral_curvature,
        reference: options.reference_energy,
      };
      const { livetime, offset, on_radius: radius, on_off_ratio: onOffRatio } = options;
      const params = {
        selection,
        components: componentsFor(grid, ["aeff"], ["edisp", "psf", "rad_max", "bkg"]),
        options: { spectrum, livetime, offset, onRadius: radius, onOffRatio, energy: binningOf(options, "energy") },
        format,
      };
      return sendWork(service, reply, { job: countsJob, grid, params }, format, fileName(grid, "counts", selection));
    },
  );
}
