// An event file with a grid's IRFs. The estimates are made on a worker; the events pass through this thread.
import { deserialize } from "node:v8";
import { nextTurn } from "../../base/turns.js";
import type { HduPieces } from "../../fits/select-rows.js";
import type { Grid } from "../../grid/grid.js";
import { dl3File, type Dl3Options } from "../../runs/dl3/file.js";
import { hdusOfType } from "../../runs/dl3/placement.js";
import type { StoredFile } from "../../runs/dl3/stored-file.js";
import { eventsOf } from "../../runs/event-header.js";
import type { PlacementOptions } from "../../runs/placement.js";
import type { Work } from "../engine.js";
import { dl3Job, type Dl3Answer } from "../jobs/dl3.js";
import type { Warning } from "../../base/warnings.js";

export interface Dl3Request {
  grid: Grid;
  placement: PlacementOptions;
  options: Dl3Options;
  /** Known before the file is read. */
  warnings?: readonly Warning[];
  compute: <Params>(work: Work<Params>) => Promise<Uint8Array>;
}

export async function withIrfs(file: StoredFile, request: Dl3Request): Promise<Dl3Answer & { parts: HduPieces[] }> {
  const { grid, options, compute, warnings = [] } = request;
  const hdus = hdusOfType(file.hdus, options.eventType);
  const bytes = await compute({ job: dl3Job, grid, params: { hdus, options: request.placement } });
  await nextTurn();
  const { placement, answer } = deserialize(bytes) as Dl3Answer;
  answer.warnings = [...new Set([...answer.warnings, ...warnings])];
  const parts = await dl3File(
    { hdus, events: file.table(eventsOf(hdus)), copy: file.copy },
    placement,
    answer,
    options,
  );
  return { placement, answer, parts };
}

export async function* piecesOf(parts: readonly HduPieces[]): AsyncGenerator<Uint8Array> {
  for (const part of parts) yield* part.pieces();
}
