import swagger from "@fastify/swagger";
import type { FastifyInstance } from "fastify";
import { VERSION } from "../base/version.js";
import { closedObject, type Schema } from "../base/schema.js";
import type { Service } from "../service/service.js";
import { docsPage } from "./docs-page.js";
import { okResponse } from "./formats.js";
import { gridParams, requestedGrid, REVISION_PARAMETER, type GridRoute } from "./grid-request.js";
import { completeOperation, gridDocument, type ApiDocument } from "./openapi-document.js";
import { PROBLEM_RESPONSES } from "./problem.js";

declare module "fastify" {
  interface FastifyContextConfig {
    /** The OpenAPI Request Body of a route that reads its body as a stream, where a `body` schema cannot apply. */
    streamedBody?: object;
  }
}

/** Describe the routes that are added after this at /openapi.json, and let people try them at /docs. */
export async function useOpenApi(app: FastifyInstance, service: Service): Promise<void> {
  const streamedBodies = new Map<string | undefined, object>();
  const takingAxes = new Set<string | undefined>();
  app.addHook("onRoute", ({ schema, config }) => {
    if ((schema?.querystring as Schema | undefined)?.additionalProperties) takingAxes.add(schema?.operationId);
    if (config?.streamedBody) streamedBodies.set(schema?.operationId, config.streamedBody);
  });
  await app.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: {
        title: "irfserve",
        version: VERSION,
        description: "Gamma-ray telescope response functions, interpolated between simulated templates.",
        license: { name: "BSD-3-Clause", identifier: "BSD-3-Clause" },
      },
      servers: [{ url: "/" }],
      components: {
        securitySchemes: {
          token: {
            type: "http",
            scheme: "bearer",
            description:
              "The write token for PUT and DELETE. Reading needs a token only if the service has a read token.",
          },
        },
      },
      security: [{}, { token: [] }],
    },
    transformObject: (document) => {
      const { openapiObject } = document as Extract<typeof document, { openapiObject: unknown }>;
      for (const operation of Object.values((openapiObject as ApiDocument).paths).flatMap((path) =>
        Object.values(path),
      )) {
        if (streamedBodies.has(operation.operationId))
          operation.requestBody = streamedBodies.get(operation.operationId);
        completeOperation(operation, takingAxes.has(operation.operationId));
      }
      return openapiObject;
    },
    refResolver: {
      buildLocalReference: ({ $id }, _base, _fragment, index) => (typeof $id === "string" ? $id : `schema${index}`),
    },
  });
  docsPage(app);
  app.get("/openapi.json", { schema: { hide: true } }, () => app.swagger());
  app.get<GridRoute>(
    "/v1/grids/:grid/openapi.json",
    {
      schema: {
        tags: ["grids"],
        operationId: "getGridOpenApi",
        summary: "This description for one grid, with its axes as parameters",
        params: gridParams(),
        querystring: closedObject(REVISION_PARAMETER),
        response: {
          200: okResponse("An OpenAPI 3.1 document.", ["json"], { type: "object", additionalProperties: true }),
          ...PROBLEM_RESPONSES,
        },
      },
    },
    async (request) => gridDocument(app.swagger() as ApiDocument, await requestedGrid(service, request)),
  );
}
