import type { FastifyInstance } from "fastify";
import { BINARY, type QueryOf } from "../../../api/schema.js";
import { IrfError, within } from "../../../base/errors.js";
import { sum } from "../../../base/numbers.js";
import { dl3ArchiveFiles } from "../../../compute/answers/dl3-archive.js";
import { piecesOf, withIrfs, type Dl3Request } from "../../../compute/answers/dl3.js";
import { computePatiently } from "../../../compute/run-batches.js";
import { MAX_FITS_BYTES } from "../../../fits/read.js";
import { CUT_LAYOUT_PARAMETER, type CutLayout } from "../../../irf/gadf/cut-rows.js";
import type { Point } from "../../../irf/gadf/position.js";
import type { SplitRule } from "../../../runs/dl3/split.js";
import { openStoredFile } from "../../../runs/dl3/stored-file.js";
import { EVENT_TYPE_PARAMETER, toEventType } from "../../../runs/event-types.js";
import type { Service } from "../../../service/service.js";
import { tarOf } from "../../../store/pack-tar.js";
import { parseInterval } from "../../../time/gti.js";
import { formatParameter, MEDIA_TYPES, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { hold } from "../../in-flight.js";
import { axesQuery, SCALE_PARAMETERS, type MethodOptions } from "../../point-query.js";
import { PROBLEM_RESPONSES } from "../../problem.js";
import { commaList, quantity, TIME } from "../../query.js";
import { attachAs, clientGone } from "../../send.js";
import { POINTING_PARAMETER } from "../../sky-query.js";
import { bodyFrom } from "../../stream.js";
import { FILE_BODY, spooledBody } from "./body.js";
import { sendStream } from "./send-runs.js";
import { readStoreCriteria, STORE_SELECTION_PARAMETERS } from "./store-query.js";

const SHARED = {
  ...POINTING_PARAMETER,
  ...SCALE_PARAMETERS,
  cuts: {
    type: "string",
    enum: ["keep", "apply"],
    description:
      "`apply` selects events that carry GAMMANESS with the run's own cuts, and refuses those that were cut harder. `keep` (default) leaves the events as they are.",
  },
  strict: {
    type: "boolean",
    description: "Refuse, rather than warn, where the grid's cuts, area, offsets or telescope are not the file's.",
  },
  ...EVENT_TYPE_PARAMETER,
} as const;

const SPLIT_PARAMETERS = {
  step: {
    ...quantity("s"),
    minimum: 1,
    maximum: 1e9,
    description: "Cut each run into intervals of this length. A short remainder joins its neighbour.",
  },
  tolerance: {
    type: "number",
    exclusiveMinimum: 0,
    description: "Cut each run where its response has changed by this, as `intervals` does.",
  },
  intervals: commaList(TIME, { maxItems: 1000, description: "Cut the runs to these intervals, each as start/stop." }),
} as const;

const QUERY = axesQuery({ ...formatParameter(["fits"]), ...SHARED, ...CUT_LAYOUT_PARAMETER });
const STORED = axesQuery(
  {
    store: { type: "string", description: "The data store's name." },
    ...STORE_SELECTION_PARAMETERS,
    ...SPLIT_PARAMETERS,
    ...formatParameter(["datastore"]),
    ...SHARED,
  },
  ["store"],
);

function readOptions(
  conditions: Point,
  query: QueryOf<typeof SHARED> & MethodOptions & { cut_layout?: CutLayout },
): Pick<Dl3Request, "placement" | "options"> {
  const { method, extrapolation, scales, pointing, cuts, strict = false, cut_layout: layout } = query;
  return {
    placement: { method, extrapolation, scales, pointing, conditions },
    options: { apply: cuts === "apply", strict, layout, eventType: toEventType(query.event_type) },
  };
}

function readRule({ step, tolerance, intervals: texts }: QueryOf<typeof SPLIT_PARAMETERS>): SplitRule | undefined {
  if ([step, tolerance, texts].filter(Boolean).length > 1)
    throw new IrfError("invalid-parameter", "give only one of step, tolerance and intervals");
  if (!texts) return step ? { step } : tolerance ? { tolerance } : undefined;
  const intervals = within("intervals", () => texts.map((text) => parseInterval(text, {}))).sort(([a], [b]) => a - b);
  if (intervals.some(([start, stop], k) => stop <= start || (k > 0 && start < intervals[k - 1][1])))
    throw new IrfError(
      "invalid-parameter",
      "intervals must each stop after they start, and not overlap, or events would count twice",
    );
  return { intervals };
}

export function dl3Routes(app: FastifyInstance, service: Service): void {
  app.post<GridRoute>(
    "/v1/grids/:grid/dl3",
    {
      ...FILE_BODY,
      schema: {
        tags: ["runs"],
        operationId: "postDl3",
        summary: "An event file with the IRFs of its run",
        description: "A grid axis in the query replaces the value in the file's headers.",
        params: gridParams(),
        querystring: QUERY.schema,
        body: {
          description: `A DL3 file with EVENTS and GTI, plain or gzipped, of at most ${MAX_FITS_BYTES} bytes either way.`,
          content: { [MEDIA_TYPES.fits]: { schema: BINARY } },
        },
        response: {
          200: okResponse("The file's other HDUs, byte for byte unless events are selected, then the new IRFs.", [
            "fits",
          ]),
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { given, options } = QUERY.read(grid, request.query);
      const body = await spooledBody(service, reply, MAX_FITS_BYTES);
      const file = await openStoredFile(body, (bytes) => hold(service, reply, bytes));
      const { placement, parts } = await withIrfs(file, {
        grid,
        ...readOptions(given, options),
        async compute(work) {
          const bytes = await service.engine.compute(work, clientGone(reply));
          // The estimates, and the tables that are written from them.
          hold(service, reply, 2 * bytes.length);
          return bytes;
        },
      });
      request.extrapolated = placement.extrapolated;
      attachAs(reply, `dl3_${placement.observation.obsId}_${grid.id}.fits`);
      reply.headers({ "content-type": MEDIA_TYPES.fits, "content-length": sum(parts.map(({ length }) => length)) });
      return reply.send(await bodyFrom(piecesOf(parts)));
    },
  );

  app.get<GridRoute>(
    "/v1/grids/:grid/dl3",
    {
      exposeHeadRoute: false,
      schema: {
        tags: ["runs"],
        operationId: "getDl3",
        summary: "A data store's runs, or their intervals, with their events and the grid's IRFs",
        description: "Interval k of run n has the OBS_ID 10000 n + k. A run that is refused is named in runs.ndjson.",
        params: gridParams(),
        querystring: STORED.schema,
        response: { 200: okResponse("A tar archive that is a GADF data store.", ["datastore"]), ...PROBLEM_RESPONSES },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { given, options: query } = STORED.read(grid, request.query);
      const [rule, signal] = [readRule(query), clientGone(reply)];
      const store = await service.dataStores.get(query.store);
      const { placement, options } = readOptions(given, query);
      let largest = 0;
      const files = dl3ArchiveFiles({
        grid,
        store,
        obsIds: await store.select(readStoreCriteria(query, store.table)),
        rule,
        placement,
        options: { ...options, reindexed: true },
        compute: (work) => computePatiently(service.engine, work, signal),
        hold(bytes) {
          // As it was read, and as it is written.
          if (bytes > largest) hold(service, reply, 2 * (bytes - largest));
          largest = Math.max(largest, bytes);
        },
      });
      attachAs(reply, `${grid.id}_${store.name}.tar`);
      return sendStream(reply, MEDIA_TYPES.datastore, tarOf(files));
    },
  );
}
