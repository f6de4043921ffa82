// The query of a route that is about a point: the grid's axes, or a target and its times, or a stored run; then the options.
import type { FastifyInstance, FastifyRequest } from "fastify";
import { IrfError, within } from "../base/errors.js";
import type { Schema } from "../base/schema.js";
import type { Grid } from "../grid/grid.js";
import { describeAxes } from "../grid/point.js";
import { METHODS } from "../interpolation/blend.js";
import { EXTRAPOLATIONS } from "../interpolation/geometry/space.js";
import { ANGLE_AXES, type Point } from "../irf/gadf/position.js";
import type { Observation } from "../runs/observation.js";
import { planPoint, planRun, planTrack, type RunPlan } from "../runs/plan.js";
import { followTarget, siteOf } from "../runs/track.js";
import type { Selection } from "../compute/selection.js";
import type { Service } from "../service/service.js";
import { splitConditions } from "./conditions-query.js";
import { requestedGrid, REVISION_PARAMETER, type GridRoute } from "./grid-request.js";
import { quantity, queryReader, querySchema, type RawQuery } from "./query.js";
import { POINTING_PARAMETER, readSky, SKY_PARAMETERS, type SkyQuery } from "./sky-query.js";

declare module "fastify" {
  interface FastifyRequest {
    /** Whether the request's point lies outside its grid. */
    extrapolated: boolean;
    /** The run that the query's `store` and `obs_id` name. */
    storedRun?: Observation;
  }
}

const METHOD_PARAMETERS: Record<string, Schema> = {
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
    default: "none",
    description: "What to do outside the grid; `none` answers 422.",
  },
};

/** For the documentation only: axis names are free. */
const USUAL_AXES: Record<string, Schema> = {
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
};

const STORED_RUN_PARAMETERS: Record<string, Schema> = {
  store: { type: "string", description: "With `obs_id`: the point, or track, of a run in this data store." },
  obs_id: { type: "integer", description: "The run's OBS_ID." },
};

export type MethodOptions = Pick<Selection, "method" | "extrapolation">;

export interface AxesQuery<Options> {
  /** The route's `querystring`. */
  schema: Schema;
  /** `given` has the axes that the query names, which need not be all. */
  read(grid: Grid, raw: RawQuery): { given: Point; options: Options & MethodOptions };
}

/** The query of a route that takes values of the grid's axes beside its own parameters. */
export function axesQuery<Options>(own: Record<string, Schema>, required: string[] = []): AxesQuery<Options> {
  const properties = { ...own, ...METHOD_PARAMETERS, ...REVISION_PARAMETER };
  const readOptions = queryReader<Options & MethodOptions>(properties, required);
  return {
    schema: querySchema(properties, required, true),
    read(grid, raw) {
      const { given, rest } = splitConditions(grid, raw, properties);
      const options = readOptions(rest, () => `the axes ${describeAxes(grid)} and the options `);
      return { given, options };
    },
  };
}

/** Refuses the axes that a target's position decides. */
export function refuseAngles(given: Point): void {
  const angle = ANGLE_AXES.find((name) => name in given);
  if (angle)
    throw new IrfError("invalid-parameter", `${angle} follows from ra, dec and the time; give one or the other`);
}

function planQuery(
  grid: Grid,
  given: Point,
  options: SkyQuery & MethodOptions & { obs_id?: number },
  storedRun: Observation | undefined,
): RunPlan {
  const sky = readSky(options);
  if (storedRun) {
    if (sky) throw new IrfError("invalid-parameter", "give either store and obs_id, or ra and dec");
    return within(`run ${options.obs_id}`, () => planRun(grid, storedRun, { ...options, conditions: given }));
  }
  if (options.obs_id !== undefined || "store" in options)
    throw new IrfError("invalid-parameter", "give store and obs_id together");
  if (!sky) return planPoint(grid, given, options);
  refuseAngles(given);
  return planTrack(grid, followTarget(sky.target, siteOf(grid)), sky, given, options);
}

export interface PointQuery<Options> {
  /** The route's `querystring`. */
  schema: Schema;
  /** Refuses a point that cannot be estimated, before any work is queued. */
  read(grid: Grid, request: FastifyRequest<GridRoute>): { selection: Selection; options: Options };
}

export function pointQuery<Options>(own: Record<string, Schema>, required: string[] = []): PointQuery<Options> {
  const query = axesQuery<Options & SkyQuery>(
    { ...own, ...SKY_PARAMETERS, ...STORED_RUN_PARAMETERS, ...POINTING_PARAMETER },
    required,
  );
  return {
    schema: {
      ...query.schema,
      properties: { ...(querySchema(USUAL_AXES).properties as object), ...(query.schema.properties as object) },
    },
    read(grid, request) {
      const { given, options } = query.read(grid, request.query);
      const { selection, extrapolated } = planQuery(grid, given, options, request.storedRun);
      request.extrapolated = extrapolated;
      return { selection, options };
    },
  };
}

/** Reading a data store takes time and `PointQuery.read` does not wait, so a run that a query names is fetched before. */
export function useStoredRuns(app: FastifyInstance, service: Service): void {
  const readRun = queryReader<{ store: string; obs_id: number }>(STORED_RUN_PARAMETERS);
  const fetchRun = async (request: FastifyRequest, raw: RawQuery): Promise<void> => {
    const { store, obs_id: obsId } = readRun(raw);
    const { axes } = (await requestedGrid(service, request as FastifyRequest<GridRoute>)).space;
    request.storedRun = await (await service.dataStores.get(store)).observation(obsId, axes);
  };
  app.decorateRequest("storedRun", undefined);
  app.addHook("preHandler", (request, _reply, done) => {
    const { store, obs_id } = request.query as Partial<RawQuery>;
    if (store === undefined || obs_id === undefined) return done();
    const { properties } = (request.routeOptions.schema?.querystring ?? {}) as { properties?: Record<string, Schema> };
    if (!properties?.zenith || !properties.obs_id) return done();
    fetchRun(request, { store, obs_id }).then(() => done(), done);
  });
}
