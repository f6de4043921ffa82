// A list of runs as a streamed answer.
import type { FastifyReply } from "fastify";
import { runListSchema, type RunListHead } from "../../../api/runs.js";
import type { QueryOf } from "../../../api/schema.js";
import type { Schema } from "../../../base/schema.js";
import { remarksOf } from "../../../base/warnings.js";
import { droppedWarnings, type Grid } from "../../../grid/grid.js";
import type { RunOptions } from "../../../compute/jobs/runs.js";
import { placeBatches, type RunOutcome, type RunSource } from "../../../compute/run-batches.js";
import { announceWarnings } from "../../../compute/warnings.js";
import { scaleWarnings } from "../../../irf/scale.js";
import type { Service } from "../../../service/service.js";
import { tarOf } from "../../../store/pack-tar.js";
import { chooseFormat, formatParameter, MEDIA_TYPES, okResponse } from "../../formats.js";
import type { MethodOptions } from "../../point-query.js";
import { PROBLEM_RESPONSES } from "../../problem.js";
import { quantity } from "../../query.js";
import { attachAs, clientGone } from "../../send.js";
import type { PointingQuery } from "../../sky-query.js";
import { bodyFrom } from "../../stream.js";
import { archiveFiles } from "../../../compute/answers/run-archive.js";
import { runCells, runHeadings } from "../../../compute/answers/run-csv.js";
import { csvText } from "../../../compute/jobs/derived.js";
import { answerRun, finishRun } from "../../../compute/answers/run-json.js";

const FORMATS = ["json", "ndjson", "csv", "datastore"] as const;

export const THRESHOLD_OFFSET = {
  offset: {
    ...quantity("deg"),
    minimum: 0,
    maximum: 180,
    description:
      "Of the energy thresholds. Default: the source's, where a run gives its position; else 0.5, or the nearest bin's centre.",
  },
} as const;

export const LIST_ANSWER_PARAMETERS = { ...formatParameter(FORMATS), ...THRESHOLD_OFFSET };

/** `key` names the array in the JSON answer. */
export function listResponses(key: string): Record<string, Schema> {
  const description =
    "NDJSON has one item a line. `datastore` is a tar archive of IRF files with their hdu-index and obs-index.";
  return { 200: okResponse(description, FORMATS, runListSchema(key)), ...PROBLEM_RESPONSES };
}

/** nginx would otherwise collect the whole answer on its disk. */
export const STREAM_HEADERS = { "cache-control": "no-store", "x-accel-buffering": "no" };

export async function sendStream(
  reply: FastifyReply,
  type: string,
  pieces: AsyncGenerator<Uint8Array | string>,
): Promise<FastifyReply> {
  const body = await bodyFrom(pieces);
  reply.headers({ "content-type": type, ...STREAM_HEADERS });
  return reply.send(body);
}

export function sendRuns(
  service: Service,
  reply: FastifyReply,
  grid: Grid,
  key: string,
  source: RunSource,
  query: QueryOf<typeof LIST_ANSWER_PARAMETERS> & MethodOptions & PointingQuery & Pick<RunOptions, "conditions">,
): Promise<FastifyReply> {
  const format = chooseFormat(reply.request, query.format, FORMATS);
  const { method, extrapolation, scales, pointing, conditions, offset } = query;
  const signal = clientGone(reply);
  const remarks = remarksOf([
    ...grid.warnings,
    ...droppedWarnings(grid),
    ...(source.warnings ?? []),
    ...scaleWarnings(scales),
  ]);
  announceWarnings(remarks.warnings);

  async function* batches(): AsyncGenerator<RunOutcome[]> {
    for await (const batch of placeBatches(
      service.engine,
      grid,
      source,
      { method, extrapolation, scales, pointing, conditions, offset },
      signal,
    )) {
      for (const outcome of batch)
        if ("summary" in outcome) announceWarnings(outcome.summary.warnings, `run ${outcome.observation.obsId}`);
      reply.request.extrapolated ||= batch.some((outcome) => "summary" in outcome && outcome.summary.extrapolated);
      yield batch;
    }
  }
  async function* ndjson(): AsyncGenerator<string> {
    for await (const batch of batches()) yield batch.map((outcome) => `${finishRun(grid, source, outcome)}\n`).join("");
  }
  async function* json(): AsyncGenerator<string> {
    const head: RunListHead = { grid: grid.id, revision: grid.revision, ...scales, ...remarks };
    let before = `${JSON.stringify(head).slice(0, -1)},"${key}":[`;
    for await (const batch of batches()) {
      yield before + batch.map((outcome) => finishRun(grid, source, outcome)).join(",");
      before = ",";
    }
    yield `${source.count ? "" : before}]}`;
  }
  async function* csv(): AsyncGenerator<string> {
    let general = remarks.warnings;
    yield csvText([runHeadings(grid)]);
    for await (const batch of batches()) {
      yield csvText(batch.map((outcome, k) => runCells(grid, answerRun(grid, source, outcome), k ? [] : general)));
      general = [];
    }
  }

  if (format === "csv") attachAs(reply, `${grid.id}_${key}.csv`);
  if (format !== "datastore") return sendStream(reply, MEDIA_TYPES[format], { json, ndjson, csv }[format]());
  attachAs(reply, `${grid.id}_${key}.tar`);
  return sendStream(reply, MEDIA_TYPES.datastore, tarOf(archiveFiles(service.engine, grid, source, batches(), signal)));
}
