// The query of a route that is about a point: the grid's axes, or a target and its times, or a stored run; then the options.
import type { FastifyRequest } from "fastify";
import type { Properties, QueryOf } from "../api/schema.js";
import { IrfError } from "../base/errors.js";
import type { Schema } from "../base/schema.js";
import type { Grid } from "../grid/grid.js";
import { extrapolationOn } from "../grid/locate.js";
import { describeAxes, pointNames } from "../grid/point.js";
import { METHODS } from "../interpolation/blend.js";
import { EXTRAPOLATIONS, type Extrapolation } from "../interpolation/geometry/space.js";
import { ANGLE_AXES, type Point } from "../irf/gadf/position.js";
import { effectiveScales, SCALE_RANGES, type Scales } from "../irf/scale.js";
import { EVENT_TYPE_PARAMETER } from "../runs/event-types.js";
import type { Observation } from "../runs/observation.js";
import type { OwnEvents } from "../runs/run-head.js";
import type { RunPlacement } from "../runs/placement.js";
import type { Sweep, SweepPlacement } from "../runs/sweep.js";
import { placeAnywhere, placeAsked, type Asked } from "../compute/jobs/select.js";
import type { Selection } from "../compute/selection.js";
import type { Service } from "../service/service.js";
import { splitConditions } from "./conditions-query.js";
import { REVISION_PARAMETER, type GridRoute } from "./grid-request.js";
import { quantity, queryReader, querySchema, type RawQuery } from "./query.js";
import { POINTING_PARAMETER, readSky, SKY_PARAMETERS } from "./sky-query.js";

declare module "fastify" {
  interface FastifyRequest {
    /** Whether the request's point lies outside its grid. */
    extrapolated: boolean;
  }
}

const METHOD_PARAMETERS = {
  method: {
    type: "string",
    enum: METHODS,
    default: "auto",
    description:
      "`quantile` and `moment-morph` are for binned PDFs; where several components are needed, the others then get `linear`.",
  },
  extrapolation: {
    type: "string",
    enum: EXTRAPOLATIONS,
    description:
      "What to do outside the grid. `auto` is the most accurate, within its reach; `none` answers 422. The default is the manifest's `extrapolation`, or else `none`.",
  },
} as const;

/** A route that takes them passes on `scales`. */
export const SCALE_PARAMETERS = {
  energy_scale: {
    type: "number",
    ...SCALE_RANGES.energy_scale,
    description:
      "A factor k, for systematic errors: a gamma ray of energy E is detected and reconstructed as one of kE. True-energy axes are divided by k and the migra axis is multiplied by it; background and cuts stay. Default: 1.",
  },
  area_scale: {
    type: "number",
    ...SCALE_RANGES.area_scale,
    description: "A factor on the effective area alone. Default: 1.",
  },
  aeff_sigma: {
    type: "number",
    ...SCALE_RANGES.aeff_sigma,
    description:
      "Multiplies the effective area by exp(this × `aeff_error`), bin by bin. -1 and 1 bracket the error of the estimate. Default: 0.",
  },
  background_scale: {
    type: "number",
    ...SCALE_RANGES.background_scale,
    description: "A factor on the background alone. It brackets a brighter sky, and does not simulate one. Default: 1.",
  },
} as const;

/** For the documentation only: axis names are free. */
export const USUAL_AXES = {
  zenith: {
    ...quantity("deg"),
    description: "The point is one parameter for each axis of the grid, whatever its name.",
    examples: [31.5],
  },
  alt: { ...quantity("deg"), description: "The altitude, in place of `zenith`." },
  azimuth: {
    ...quantity("deg"),
    description: "East of north; where it is an axis, or chooses between twin nodes.",
  },
  b_delta: { ...quantity("deg"), description: "The angle to the geomagnetic field, where it is an axis." },
  muoneff: { type: "number", description: "The optical efficiency from muons, where it is an axis." },
} as const;

const STORED_RUN_PARAMETERS = {
  store: { type: "string", description: "With `obs_id`: the point, or track, of a run in this data store." },
  obs_id: { type: "integer", description: "The run's OBS_ID." },
  ...EVENT_TYPE_PARAMETER,
} as const;

const AXES_PARAMETERS = { ...METHOD_PARAMETERS, ...REVISION_PARAMETER };
const POINT_PARAMETERS = {
  ...SKY_PARAMETERS,
  ...STORED_RUN_PARAMETERS,
  ...POINTING_PARAMETER,
  ...SCALE_PARAMETERS,
  ...AXES_PARAMETERS,
};

/** The options that depend on the grid. */
interface GridOptions {
  /** Its default is the grid's, so the schema has none. */
  extrapolation: Extrapolation;
  scales?: Scales;
}

export type MethodOptions = QueryOf<typeof METHOD_PARAMETERS> & GridOptions;
type PointOptions = QueryOf<typeof POINT_PARAMETERS> & GridOptions;

export interface AxesQuery<Options> {
  /** The route's `querystring`. */
  schema: Schema;
  /** `given` has the conditions that the query names, which need not be all axes. */
  read(grid: Grid, raw: RawQuery): { given: Point; options: Options };
}

function conditionsQuery<Own extends Properties, Required extends keyof Own & string, Shared extends Properties>(
  own: Own,
  required: Required[],
  shared: Shared,
): AxesQuery<QueryOf<Own, Required> & QueryOf<Shared>> {
  const properties = { ...own, ...shared };
  const readOptions = queryReader(own, required, shared);
  return {
    schema: querySchema(properties, required, true),
    read(grid, raw) {
      // Templates along an axis that is named like a scale have that scale in them already.
      const isScaleAxis = (name: string): boolean => name in SCALE_PARAMETERS && pointNames(grid).includes(name);
      const free = Object.keys(raw).some(isScaleAxis)
        ? Object.fromEntries(Object.entries<Schema>(properties).filter(([name]) => !isScaleAxis(name)))
        : properties;
      const { given, rest } = splitConditions(grid, raw, free);
      return { given, options: readOptions(rest, () => `the axes ${describeAxes(grid)} and the options `) };
    },
  };
}

function withGridOptions<Options>(query: AxesQuery<Options>): AxesQuery<Options & GridOptions> {
  return {
    schema: query.schema,
    read(grid, raw) {
      const { given, options } = query.read(grid, raw);
      const extrapolation = extrapolationOn(grid, (options as Partial<GridOptions>).extrapolation);
      return { given, options: { ...options, extrapolation, scales: effectiveScales(options as Scales) } };
    },
  };
}

/** The query of a route that takes values of the grid's axes beside its own parameters. */
export function axesQuery<const Own extends Properties, Required extends keyof Own & string = never>(
  own: Own,
  required: Required[] = [],
): AxesQuery<QueryOf<Own, Required> & QueryOf<typeof AXES_PARAMETERS> & GridOptions> {
  return withGridOptions(conditionsQuery(own, required, AXES_PARAMETERS));
}

/** Refuses the axes that a target's position decides. */
export function refuseAngles(given: Point): void {
  const angle = ANGLE_AXES.find((name) => name in given);
  if (angle)
    throw new IrfError("invalid-parameter", `${angle} follows from ra, dec and the time; give one or the other`);
}

/** A query that has been checked, and whose stored run has been read. */
interface OpenedQuery<Options> {
  /** The conditions that it names. */
  given: Point;
  options: Options;
  /** The run that `store` and `obs_id` name. */
  stored?: { run: Observation; events: () => Promise<OwnEvents | undefined> };
  asked: Asked;
  /** On this thread. Refuses a point that cannot be estimated. */
  placement: () => RunPlacement;
  sweep: (sweep: Sweep, clientGone: () => AbortSignal) => Promise<SweepPlacement>;
}

async function openQuery<Options extends PointOptions>(
  service: Service,
  grid: Grid,
  given: Point,
  options: Options,
): Promise<Pick<OpenedQuery<Options>, "stored"> & { asked: Asked }> {
  const { store: name, obs_id: obsId, event_type: eventType, method, extrapolation, scales, pointing } = options;
  const sky = readSky(options);
  const asked = { options: { method, extrapolation, scales, pointing, conditions: given }, sky };
  if (name !== undefined && obsId !== undefined) {
    if (sky) throw new IrfError("invalid-parameter", "give either store and obs_id, or ra and dec");
    const store = await service.dataStores.get(name);
    const run = await store.withOwnArea(obsId, grid.space.axes, eventType);
    return { asked: { ...asked, run }, stored: { run, events: () => store.events(obsId, eventType) } };
  }
  if ((name ?? obsId) !== undefined) throw new IrfError("invalid-parameter", "give store and obs_id together");
  if (eventType !== undefined && !("event_type" in given))
    throw new IrfError("invalid-parameter", "event_type needs store and obs_id");
  if (sky) refuseAngles(given);
  return { asked };
}

export interface PointQuery<Options> {
  /** The route's `querystring`. */
  schema: Schema;
  /** For a query that leaves out some axes. */
  open(service: Service, grid: Grid, raw: RawQuery): Promise<OpenedQuery<Options>>;
  /** Refuses a point that cannot be estimated, before any work is queued. */
  read(
    service: Service,
    grid: Grid,
    request: FastifyRequest<GridRoute>,
  ): Promise<Pick<OpenedQuery<Options>, "options" | "stored"> & { selection: Selection }>;
}

/** The options' type follows from `own`, so a handler cannot read a parameter that the schema lacks. */
export function pointQuery<const Own extends Properties, Required extends keyof Own & string = never>(
  own: Own,
  required: Required[] = [],
): PointQuery<QueryOf<Own, Required> & PointOptions> {
  const query = withGridOptions(conditionsQuery(own, required, POINT_PARAMETERS));
  return {
    schema: querySchema({ ...USUAL_AXES, ...own, ...POINT_PARAMETERS }, required, true),
    async open(service, grid, raw) {
      const { given, options } = query.read(grid, raw);
      const { asked, stored } = await openQuery(service, grid, given, options);
      return {
        given,
        options,
        stored,
        asked,
        placement: () => placeAsked(grid, asked),
        sweep(sweep, clientGone) {
          if (asked.sky) refuseAngles({ [sweep.axis.name]: 0 });
          return placeAnywhere(service.engine, grid, { asked, sweep }, clientGone);
        },
      };
    },
    async read(service, grid, request) {
      const { options, stored, asked } = await this.open(service, grid, request.query);
      const { selection, extrapolated } = await placeAnywhere(service.engine, grid, { asked });
      request.extrapolated = extrapolated;
      return { selection, options, stored };
    },
  };
}
