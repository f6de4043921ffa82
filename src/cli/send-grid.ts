// The client side of PUT /v1/grids/{grid}.
import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { IrfError, messageOf, rethrowWithin } from "../base/errors.js";
import type { GridSummary } from "../grid/describe.js";
import type { GridFiles } from "../grid/template-file.js";
import type { Problem } from "../api/problem.js";
import { tarOf, type PackedFile } from "../store/pack-tar.js";

/** The service says nothing while it checks and stores a large grid. */
const SILENCE_MS = 15 * 60_000;

async function* contentsOf(files: GridFiles): AsyncGenerator<PackedFile> {
  for (const name of files.names) yield [name, await files.read(name).catch((error) => rethrowWithin(name, error))];
}

function parseAnswer(body: string): Partial<GridSummary & Pick<Problem, "detail">> {
  try {
    return (JSON.parse(body) as object | null) ?? {};
  } catch {
    return {};
  }
}

/** Streams with node:http, since fetch keeps a streamed body in memory in case of a redirect. */
export async function sendGrid(
  service: string,
  id: string,
  files: GridFiles,
  token?: string,
  ifMatch?: string,
): Promise<{ created: boolean; grid: GridSummary }> {
  if (!URL.canParse(service)) throw new IrfError("invalid-parameter", `${service} is not a URL`);
  const url = new URL(`${service.replace(/\/+$/, "")}/v1/grids/${encodeURIComponent(id)}`);
  const request = (url.protocol === "https:" ? httpsRequest : httpRequest)(url, {
    method: "PUT",
    timeout: SILENCE_MS,
    headers: {
      "content-type": "application/gzip",
      ...(token && { authorization: `Bearer ${token}` }),
      ...(ifMatch !== undefined && { "if-match": `"${encodeURIComponent(ifMatch.replaceAll('"', ""))}"` }),
    },
  });
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on("response", resolve).on("error", reject);
      request.on("timeout", () => reject(new Error("timed out")));
      pipeline(tarOf(contentsOf(files)), createGzip({ level: 1 }), request).catch(reject);
    });
    const answer = parseAnswer(await text(response));
    const status = response.statusCode ?? 0;
    if (status < 300 && answer.revision) return { created: status === 201, grid: answer as GridSummary };
    throw new IrfError(
      "invalid-parameter",
      answer.detail ?? `${url.origin} answered ${status} ${response.statusMessage}`,
    );
  } catch (error) {
    if (error instanceof IrfError) throw error;
    const cause = (error as NodeJS.ErrnoException).code ?? messageOf(error);
    throw new IrfError("unavailable", `the upload to ${url.origin} failed (${cause})`);
  } finally {
    request.destroy();
  }
}
