import type { FastifyInstance, FastifyReply } from "fastify";
import type { Schema } from "../../../base/schema.js";
import { requireComponent, type Grid } from "../../../grid/grid.js";
import { PERFORMANCE_COMPONENTS } from "../../../irf/derived/performance.js";
import { performanceJob, type PerformanceParams } from "../../../compute/jobs/performance.js";
import type { Service } from "../../../service/service.js";
import { chooseFormat, formatParameter, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { pointQuery } from "../../point-query.js";
import { commaList } from "../../query.js";
import { arrayOf, NUMBER, NUMBER_OR_NULL, PROVENANCE, record, RUN_PROVENANCE, TEXT } from "../../schemas.js";
import { sendWork, WORK_RESPONSES } from "../../send.js";
import {
  ENERGY,
  fileName,
  FRACTION,
  numberList,
  OFFSET,
  onRadius,
  TABLE_FORMATS,
  UNITS,
  type TableFormat,
} from "./parameters.js";
import { readSteps, SWEEP_PARAMETERS } from "./sweep.js";

interface Options {
  format?: TableFormat;
  energy?: number[];
  offset?: number;
  psf_fraction?: number;
  on_radius?: number;
  threshold_fraction: number;
  components?: string[];
}

const PARAMETERS: Record<string, Schema> = {
  ...formatParameter(TABLE_FORMATS),
  energy: numberList(
    ENERGY,
    "True energy, but reconstructed for `rad_max` and `bkg_rate`. Default: the centres of the AEFF's bins.",
  ),
  offset: OFFSET,
  psf_fraction: { ...FRACTION, description: "Adds `psf_radius`, the radius that holds this fraction of the PSF." },
  on_radius: onRadius("Adds `psf_containment`, the fraction of the PSF within it."),
  threshold_fraction: { ...FRACTION, default: 0.1, description: "The share of the peak area at `energy_threshold`." },
  components: commaList(
    { type: "string", enum: PERFORMANCE_COMPONENTS },
    { description: "Estimate only these, which is quicker; the others' quantities are null. Default: all." },
  ),
};
const AT_POINT = pointQuery<Options>(PARAMETERS);
const ALONG_AXIS = pointQuery<Options>({ ...SWEEP_PARAMETERS, ...PARAMETERS });

const CURVES = {
  aeff: "Effective area in m².",
  psf_r68: "The radius in degrees that holds 68% of the PSF.",
  psf_r95: "The radius in degrees that holds 95% of the PSF.",
  energy_resolution: "The standard deviation of reconstructed over true energy.",
  energy_bias: "The mean of reconstructed over true energy, less 1.",
  energy_half_width_68: "Half the width of the central 68.27% of reconstructed over true energy.",
  rad_max: "The directional cut in degrees.",
  bkg_rate: "In s⁻¹ MeV⁻¹ sr⁻¹.",
};
const OPTIONAL_CURVES = {
  psf_radius: "The radius in degrees that holds `psf_fraction`.",
  psf_containment: "The fraction of the PSF within `on_radius`.",
};
const THRESHOLDS = {
  energy_threshold: "In TeV: the lowest true energy at which the area reaches `threshold_fraction` of its peak.",
  energy_threshold_bias: "In TeV: the reconstructed energy at which the bias has fallen to 10%.",
  energy_threshold_header: "In TeV: the AEFF's LO_THRES.",
};

/** `wrap` gives each quantity the dimensions that come before energy. */
function answerSchema(head: Record<string, Schema>, wrap: (schema: Schema) => Schema): Schema {
  const described = (texts: Record<string, string>, schema: Schema): Record<string, Schema> =>
    Object.fromEntries(Object.entries(texts).map(([name, description]) => [name, { ...wrap(schema), description }]));
  return record(
    {
      ...head,
      offset: NUMBER,
      energy: arrayOf(NUMBER),
      ...described(CURVES, arrayOf(NUMBER_OR_NULL)),
      ...described(THRESHOLDS, NUMBER_OR_NULL),
      components: arrayOf(TEXT, "The components that were used."),
      units: UNITS,
    },
    { ...described(OPTIONAL_CURVES, arrayOf(NUMBER_OR_NULL)), ...RUN_PROVENANCE },
  );
}

function sendPerformance(
  service: Service,
  reply: FastifyReply,
  grid: Grid,
  { options, ...steps }: Pick<PerformanceParams, "selections" | "sweep"> & { options: Options },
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
  const atPoint = answerSchema(PROVENANCE, (schema) => schema);
  app.get<GridRoute>(
    "/v1/grids/:grid/performance",
    {
      schema: {
        ...common,
        operationId: "getPerformance",
        summary: "Area, resolutions, cut, background and threshold against energy",
        querystring: AT_POINT.schema,
        response: { 200: okResponse(`One value for each energy. ${nulls}`, TABLE_FORMATS, atPoint), ...WORK_RESPONSES },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { selection, options } = AT_POINT.read(grid, request);
      return sendPerformance(service, reply, grid, { selections: [selection], options });
    },
  );

  const { grid, revision, method, warnings, point, extrapolated, templates } = PROVENANCE;
  const steps = arrayOf(record({ point, extrapolated, templates }));
  const head = { grid, revision, method, warnings, sweep_axis: TEXT, sweep_values: arrayOf(NUMBER), steps };
  const swept = answerSchema(head, (schema) => arrayOf(schema));
  app.get<GridRoute>(
    "/v1/grids/:grid/performance/sweep",
    {
      schema: {
        ...common,
        operationId: "getPerformanceSweep",
        summary: "The performance at steps along one grid axis",
        querystring: ALONG_AXIS.schema,
        response: {
          200: okResponse(`Curves are indexed [step][energy], thresholds [step]. ${nulls}`, TABLE_FORMATS, swept),
          ...WORK_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const found = await requestedGrid(service, request);
      return sendPerformance(service, reply, found, readSteps(ALONG_AXIS, found, request));
    },
  );
}
