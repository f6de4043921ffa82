import type { FastifyInstance, FastifyReply } from "fastify";
import { PERFORMANCE, SWEEP } from "../../../api/analysis.js";
import type { QueryOf } from "../../../api/schema.js";
import { requireComponent, type Grid } from "../../../grid/grid.js";
import { PERFORMANCE_COMPONENTS } from "../../../irf/derived/performance.js";
import { performanceJob, type PerformanceParams } from "../../../compute/jobs/performance.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery } from "../../point-query.js";
import { commaList } from "../../query.js";
import { clientGone, sendWork, WORK_RESPONSES } from "../../send.js";
import { ENERGY, fileName, FRACTION, numberList, OFFSET, ON_RADIUS, TABLE_FORMATS } from "./parameters.js";
import { readSweep, SWEEP_PARAMETERS } from "./sweep.js";

const PARAMETERS = {
  ...formatParameter(TABLE_FORMATS),
  energy: numberList(
    ENERGY,
    "True energy, but reconstructed for `rad_max` and `bkg_rate`. Default: the centres of the AEFF's bins.",
  ),
  offset: OFFSET,
  psf_fraction: { ...FRACTION, description: "Adds `psf_radius`, the radius that holds this fraction of the PSF." },
  on_radius: { ...ON_RADIUS, description: "Adds `psf_containment`, the fraction of the PSF within it." },
  threshold_fraction: { ...FRACTION, default: 0.1, description: "The share of the peak area at `energy_threshold`." },
  components: commaList(
    { type: "string", enum: PERFORMANCE_COMPONENTS },
    { description: "Estimate only these, which is quicker; the others' quantities are null. Default: all." },
  ),
} as const;
const AT_POINT = pointQuery(PARAMETERS);
const ALONG_AXIS = pointQuery({ ...SWEEP_PARAMETERS, ...PARAMETERS });

function sendPerformance(
  service: Service,
  reply: FastifyReply,
  grid: Grid,
  { options, ...steps }: Pick<PerformanceParams, "selections" | "sweep"> & { options: QueryOf<typeof PARAMETERS> },
): Promise<FastifyReply> {
  const components = PERFORMANCE_COMPONENTS.filter(
    (name) => options.components?.includes(name) ?? grid.components[name],
  );
  for (const component of components.length ? components : (["aeff"] as const)) requireComponent(grid, component);
  const format = chooseFormat(reply.request, options.format, TABLE_FORMATS);
  const { energy, offset, psf_fraction: psfFraction, threshold_fraction: thresholdFraction } = options;
  const params = {
    ...steps,
    components,
    format,
    options: { energy, offset, psfFraction, onRadius: options.on_radius, thresholdFraction },
  };
  const name = steps.sweep
    ? `${grid.id}_sweep_${steps.sweep.axis}`
    : fileName(grid, "performance", steps.selections[0]);
  return sendWork(service, reply, { job: performanceJob, grid, params }, format, name);
}

export function performanceRoutes(app: FastifyInstance, service: Service): void {
  const common = { tags: ["analysis"], params: gridParams() };
  const nulls = "null is an empty bin, an energy outside a component's axis, or a component that the grid lacks.";
  app.get<GridRoute>(
    "/v1/grids/:grid/performance",
    {
      schema: {
        ...common,
        operationId: "getPerformance",
        summary: "Area, resolutions, cut, background and threshold against energy",
        querystring: AT_POINT.schema,
        response: {
          200: okResponse(`One value for each energy. ${nulls}`, TABLE_FORMATS, PERFORMANCE),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { selection, options } = await AT_POINT.read(service, grid, request);
      return sendPerformance(service, reply, grid, { selections: [selection], options });
    },
  );

  app.get<GridRoute>(
    "/v1/grids/:grid/performance/sweep",
    {
      schema: {
        ...common,
        operationId: "getPerformanceSweep",
        summary: "The performance at steps along one grid axis",
        querystring: ALONG_AXIS.schema,
        response: {
          200: okResponse(`Curves are indexed [step][energy], thresholds [step]. ${nulls}`, TABLE_FORMATS, SWEEP),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { given, options, sweep } = await ALONG_AXIS.open(service, grid, request.query);
      const { extrapolated, ...steps } = await sweep(readSweep(grid, options, given), () => clientGone(reply));
      request.extrapolated = extrapolated;
      return sendPerformance(service, reply, grid, { ...steps, options });
    },
  );
}
