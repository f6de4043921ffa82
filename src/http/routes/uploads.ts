import type { FastifyInstance, FastifyRequest } from "fastify";
import { GRID_SUMMARY } from "../../api/grids.js";
import { BINARY } from "../../api/schema.js";
import { closedObject } from "../../base/schema.js";
import type { Conditions } from "../../catalog/publisher.js";
import type { Service } from "../../service/service.js";
import { UPLOAD_DEFAULTS, type UploadLimits } from "../../store/upload/limits.js";
import { writeCheck, type AccessOptions } from "../access.js";
import { okResponse } from "../formats.js";
import { gridParams, type GridRoute } from "../grid-request.js";
import { hold, STREAM_BYTES } from "../in-flight.js";
import { acceptAnyBody, bodyOf } from "../incoming.js";
import { PROBLEM_RESPONSES } from "../problem.js";
import { revisionIn, tagsIn } from "../send.js";

const UPLOAD_BODY = {
  required: true,
  description:
    "A grid folder's files, at the archive's root or inside one top folder. The format is told from the bytes.",
  content: {
    ...Object.fromEntries(["x-tar", "gzip", "zip"].map((type) => [`application/${type}`, { schema: BINARY }])),
    "multipart/form-data": { schema: { type: "object", properties: { files: { type: "array", items: BINARY } } } },
  },
};

const COMMON = {
  tags: ["grids"],
  security: [{ token: [] }],
  params: gridParams(),
  querystring: closedObject({}),
  headers: {
    type: "object",
    properties: {
      "if-match": {
        type: "string",
        description: "Change the grid only if it is at this revision, or at the one of this ETag.",
      },
      "if-none-match": { type: "string", description: "With `*`: only if there is no such grid." },
    },
  },
};

function conditionsOf({ headers }: FastifyRequest): Conditions {
  const revisions = (header?: string): string[] | undefined => tagsIn(header)?.map(revisionIn);
  return { ifMatch: revisions(headers["if-match"]), ifNoneMatch: revisions(headers["if-none-match"]) };
}

export async function uploadRoutes(
  app: FastifyInstance,
  service: Service,
  options: AccessOptions & Partial<UploadLimits>,
): Promise<void> {
  const { uploadBytes = UPLOAD_DEFAULTS.uploadBytes, unpackedBytes = UPLOAD_DEFAULTS.unpackedBytes } = options;
  const limits = { uploadBytes, unpackedBytes };
  const mayWrite = writeCheck(options);
  // The change is made; if the store fails just now, the next scan will show it.
  const refresh = (id: string): Promise<void> => service.catalog.refresh(id).catch(() => undefined);

  await app.register((scope, _options, registered) => {
    acceptAnyBody(scope);
    scope.addHook("onRequest", (request, reply, done) => {
      // Fastify would refuse a malformed one.
      delete request.raw.headers["content-type"];
      done(mayWrite(request, reply));
    });

    scope.put<GridRoute>(
      "/v1/grids/:grid",
      {
        config: { streamedBody: UPLOAD_BODY },
        schema: {
          ...COMMON,
          operationId: "putGrid",
          summary: "Upload a grid; it is checked whole and then swapped in",
          response: {
            200: okResponse("The grid is replaced. Its earlier revisions stay reachable.", ["json"], GRID_SUMMARY),
            201: okResponse("The grid is new.", ["json"], GRID_SUMMARY),
            ...PROBLEM_RESPONSES,
          },
        },
      },
      async (request, reply) => {
        const id = request.params.grid;
        service.publisher.requireWritable(id);
        const { checkUploadSize, withUnpacked } = await import("../../store/upload/unpack.js");
        checkUploadSize(Number(request.headers["content-length"] ?? 0), limits);
        hold(service, reply, STREAM_BYTES);
        await service.catalog.watch.rescanOrRefuse();
        const { created, grid } = await withUnpacked(bodyOf(request.raw, service.silenceMs), limits, (files) =>
          service.publisher.put(id, files, conditionsOf(request)),
        );
        request.log.info({ grid: id, revision: grid.revision }, "grid stored");
        await refresh(id);
        if (created) reply.code(201).header("location", `/v1/grids/${encodeURIComponent(id)}`);
        return reply.header("etag", `"${grid.revision}"`).send(grid);
      },
    );

    scope.delete<GridRoute>(
      "/v1/grids/:grid",
      {
        schema: {
          ...COMMON,
          operationId: "deleteGrid",
          summary: "Take a grid out of the catalogue",
          response: {
            204: { type: "null", description: "Its revisions stay reachable until they are pruned." },
            ...PROBLEM_RESPONSES,
          },
        },
      },
      async (request, reply) => {
        await service.catalog.watch.rescanOrRefuse();
        await service.publisher.delete(request.params.grid, conditionsOf(request));
        request.log.info({ grid: request.params.grid }, "grid deleted");
        await refresh(request.params.grid);
        return reply.code(204).send();
      },
    );
    registered();
  });
}
