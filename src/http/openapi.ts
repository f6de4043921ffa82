import swagger from "@fastify/swagger";
import type { FastifyInstance } from "fastify";
import { VERSION } from "../base/version.js";
import { docsPage } from "./docs-page.js";

declare module "fastify" {
  interface FastifyContextConfig {
    /** The OpenAPI Request Body of a route that reads its body as a stream, where a `body` schema cannot apply. */
    streamedBody?: object;
  }
}

type Paths = Record<string, Record<string, { operationId?: string; requestBody?: object }>>;

/** Describe the routes that are added after this at /openapi.json, and let people try them at /docs. */
export async function useOpenApi(app: FastifyInstance): Promise<void> {
  const streamedBodies = new Map<string | undefined, object>();
  app.addHook("onRoute", ({ schema, config }) => {
    if (config?.streamedBody) streamedBodies.set(schema?.operationId, config.streamedBody);
  });
  await app.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: {
        title: "irfserve",
        version: VERSION,
        description: "Gamma-ray telescope response functions, interpolated between simulated templates.",
      },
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
      for (const operation of Object.values(openapiObject.paths as Paths).flatMap((path) => Object.values(path)))
        if (streamedBodies.has(operation.operationId))
          operation.requestBody = streamedBodies.get(operation.operationId);
      return openapiObject;
    },
    refResolver: {
      buildLocalReference: ({ $id }, _base, _fragment, index) => (typeof $id === "string" ? $id : `schema${index}`),
    },
  });
  docsPage(app);
  app.get("/openapi.json", { schema: { hide: true } }, () => app.swagger());
}
