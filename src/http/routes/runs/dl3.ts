import type { FastifyInstance } from "fastify";
import { sum } from "../../../base/numbers.js";
import { MAX_FITS_BYTES, readFits } from "../../../fits/read.js";
import { hduBytes, isIrfHdu, planDl3 } from "../../../runs/dl3.js";
import type { Pointing } from "../../../runs/plan.js";
import { runIrfsJob } from "../../../compute/jobs/runs.js";
import type { Service } from "../../../service/service.js";
import { formatParameter, MEDIA_TYPES, okResponse } from "../../formats.js";
import { gridParams, requestedGrid, type GridRoute } from "../../grid-request.js";
import { axesQuery } from "../../point-query.js";
import { PROBLEM_RESPONSES } from "../../problem.js";
import { BINARY } from "../../schemas.js";
import { attachAs, clientGone } from "../../send.js";
import { bodyFrom } from "../../stream.js";
import { POINTING_PARAMETER } from "../../sky-query.js";
import { bodyBytes, uploadOptions } from "./body.js";

const QUERY = axesQuery<{ pointing?: Pointing }>({ ...formatParameter(["fits"]), ...POINTING_PARAMETER });

export function dl3Routes(app: FastifyInstance, service: Service): void {
  app.post<GridRoute>(
    "/v1/grids/:grid/dl3",
    {
      ...uploadOptions(MAX_FITS_BYTES),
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
          200: okResponse("The file's other HDUs, byte for byte, then the new IRFs.", ["fits"]),
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async (request, reply) => {
      const grid = await requestedGrid(service, request);
      const { given, options } = QUERY.read(grid, request.query);
      const hdus = await readFits(await bodyBytes(request));
      const { selection, extrapolated, observation } = planDl3(grid, hdus, { ...options, conditions: given });
      request.extrapolated = extrapolated;
      const params = { selection, run: { obsId: observation.obsId }, append: true };
      const irfs = await service.engine.compute({ job: runIrfsJob, grid, params }, clientGone(reply));
      const pieces = [...hduBytes(hdus.filter((hdu) => hdu.index === 0 || !isIrfHdu(hdu))), irfs];
      attachAs(reply, `dl3_${observation.obsId}_${grid.id}.fits`);
      reply.headers({ "content-type": MEDIA_TYPES.fits, "content-length": sum(pieces.map(({ length }) => length)) });
      return reply.send(await bodyFrom(pieces));
    },
  );
}
