// Swagger UI at /docs. Its few files are named here, so no path of a request reaches the disk.
import type { FastifyInstance } from "fastify";
import { readFile } from "node:fs/promises";

const HIDDEN = { schema: { hide: true } };
const SCRIPT = "text/javascript; charset=utf-8";

/** The build copies them from swagger-ui-dist. */
const FILES = {
  "swagger-ui-bundle.js": SCRIPT,
  "swagger-ui.css": "text/css; charset=utf-8",
  "favicon-32x32.png": "image/png",
};

// Highlighting a table of half a million values would hang the page.
const INITIALIZER = `SwaggerUIBundle({
  url: new URL("../json", document.currentScript.src).href,
  dom_id: "#swagger-ui",
  deepLinking: true,
  syntaxHighlight: false,
  tryItOutEnabled: true,
  validatorUrl: null,
});
`;

const page = (folder: string): string => `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <meta name="viewport" content="width=device-width" />
  <title>irfserve API</title>
  <link rel="stylesheet" href="${folder}/swagger-ui.css" />
  <link rel="icon" href="${folder}/favicon-32x32.png" />
  <div id="swagger-ui"></div>
  <script src="${folder}/swagger-ui-bundle.js"></script>
  <script src="${folder}/swagger-initializer.js"></script>
</html>
`;

export function docsPage(app: FastifyInstance): void {
  app.get("/docs", HIDDEN, ({ url }, reply) =>
    reply.type("text/html; charset=utf-8").send(page(url.split("?")[0].endsWith("/") ? "static" : "docs/static")),
  );
  app.get("/docs/json", HIDDEN, () => app.swagger());
  app.get("/docs/yaml", HIDDEN, (_request, reply) =>
    reply.type("application/x-yaml").send(app.swagger({ yaml: true })),
  );
  app.get("/docs/static/index.html", HIDDEN, (_request, reply) => reply.redirect("../"));
  app.get("/docs/static/swagger-initializer.js", HIDDEN, (_request, reply) => reply.type(SCRIPT).send(INITIALIZER));
  for (const [name, type] of Object.entries(FILES)) {
    let content: Buffer | undefined;
    app.get(`/docs/static/${name}`, HIDDEN, async (_request, reply) => {
      content ??= await readFile(new URL(`../ui-docs/${name}`, import.meta.url));
      return reply.type(type).header("cache-control", "max-age=3600").send(content);
    });
  }
}
