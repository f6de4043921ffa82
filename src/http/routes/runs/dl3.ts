import type { FastifyInstance } from "fastify";
import { deserialize } from "node:v8";
import { BINARY } from "../../../api/schema.js";
import { sum } from "../../../base/numbers.js";
import { nextTurn } from "../../../base/turns.js";
import { MAX_FITS_BYTES } from "../../../fits/read.js";
import type { HduPieces } from "../../../fits/select-rows.js";
import { CUT_LAYOUT_PARAMETER } from "../../../irf/gadf/cut-rows.js";
import { dl3File } from "../../../runs/dl3/file.js";
import { hdusOfType } from "../../../runs/dl3/plan.js";
import { openStoredFile } from "../../../runs/dl3/stored-file.js";
import { eventsOf } from "../../../runs/event-header.js";
import { EVENT_TYPE_PARAMETER, toEventType } from "../../../runs/event-types.js";
import { dl3Job, type Dl3Answer } from "../../../compute/jobs/dl3.js";
import type { Service } from "../../../service/service.js";
import { formatParameter, MEDIA_TYPES, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { hold } from "../../in-flight.js";
import { axesQuery, SCALE_PARAMETERS } from "../../point-query.js";
import { PROBLEM_RESPONSES } from "../../problem.js";
import { attachAs, clientGone } from "../../send.js";
import { bodyFrom } from "../../stream.js";
import { POINTING_PARAMETER } from "../../sky-query.js";
import { FILE_BODY, spooledBody } from "./body.js";

const QUERY = axesQuery({
  ...formatParameter(["fits"]),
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
  ...CUT_LAYOUT_PARAMETER,
  ...EVENT_TYPE_PARAMETER,
});

async function* piecesOf(parts: readonly HduPieces[]): AsyncGenerator<Uint8Array> {
  for (const part of parts) yield* part.pieces();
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
      const eventType = toEventType(options.event_type);
      const body = await spooledBody(service, reply, MAX_FITS_BYTES);
      const file = await openStoredFile(body, (bytes) => hold(service, reply, bytes));
      const hdus = hdusOfType(file.hdus, eventType);
      const { method, extrapolation, scales, pointing } = options;
      const params = { hdus, options: { method, extrapolation, scales, pointing, conditions: given } };
      const bytes = await service.engine.compute({ job: dl3Job, grid, params }, clientGone(reply));
      // The estimates, and the tables that are written from them.
      hold(service, reply, 2 * bytes.length);
      await nextTurn();
      const { plan, answer } = deserialize(bytes) as Dl3Answer;
      request.extrapolated = plan.extrapolated;
      const parts = await dl3File({ hdus, events: file.table(eventsOf(hdus)), copy: file.copy }, plan, answer, {
        apply: options.cuts === "apply",
        strict: options.strict === true,
        layout: options.cut_layout,
        eventType,
      });
      attachAs(reply, `dl3_${plan.observation.obsId}_${grid.id}.fits`);
      reply.headers({ "content-type": MEDIA_TYPES.fits, "content-length": sum(parts.map(({ length }) => length)) });
      return reply.send(await bodyFrom(piecesOf(parts)));
    },
  );
}
