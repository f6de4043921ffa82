// A data store's runs, or their parts, with their own events and a grid's IRFs. One run is in memory at a time.
import { buffer } from "node:stream/consumers";
import { problemOf } from "../../api/problem.js";
import { IrfError } from "../../base/errors.js";
import { splitWarnings } from "../../base/warnings.js";
import type { DataStore } from "../../data-stores/data-store.js";
import { ANGLE_AXES } from "../../irf/gadf/position.js";
import { partFile } from "../../runs/dl3/part.js";
import type { splitDl3, SplitRule } from "../../runs/dl3/split.js";
import { bytesInMemory, openStoredFile, type StoredFile } from "../../runs/dl3/stored-file.js";
import { eventsOf, findHdu } from "../../runs/event-header.js";
import {
  hduIndexFile,
  headFileName,
  indexRun,
  obsIndexFile,
  RUN_FOLDER,
  safeRangeIn,
  type IndexedRun,
} from "../../runs/index-files.js";
import { faultOf, type Observation } from "../../runs/observation.js";
import { ownEvents } from "../../runs/run-head.js";
import type { PackedFile } from "../../store/pack-tar.js";
import { splitDl3Job } from "../jobs/dl3.js";
import { parseResult, RUN_PROGRESS, type RunProgress } from "../run-batches.js";
import { announceWarnings, headerWarnings } from "../warnings.js";
import { piecesOf, withIrfs, type Dl3Request } from "./dl3.js";
import { runError } from "./run-json.js";

/** Part k of run n is n × this + k, from k = 1. */
const PARTS_PER_RUN = 10_000;

export interface StoreRequest extends Dl3Request {
  store: DataStore;
  obsIds: readonly number[];
  rule?: SplitRule;
  /** Is told of each run's size, and may refuse. */
  hold: (bytes: number) => void;
}

interface Written {
  run: IndexedRun;
  bytes: Buffer;
  extrapolated: boolean;
}

const opened = (bytes: Uint8Array): Promise<StoredFile> => openStoredFile(bytesInMemory(bytes), () => undefined);

async function written(file: StoredFile, request: Dl3Request, obsId: number, runId?: number): Promise<Written> {
  const { placement, answer, parts } = await withIrfs(file, request);
  const bytes = await buffer(piecesOf(parts));
  const { name, header } = eventsOf(file.hdus);
  const run = indexRun(request.grid, { ...placement.observation, obsId }, placement.selection, null, ownEvents(header));
  return {
    bytes,
    extrapolated: placement.extrapolated,
    run: {
      ...run,
      runId,
      values: { ...run.values, ...safeRangeIn(bytes) },
      classes: Object.values(answer.estimates).map(({ irf }) => irf.class),
      own: { events: name, gti: findHdu(file.hdus, "GTI")?.name, object: header.text("OBJECT") },
    },
  };
}

/** The index may state conditions and scales that the events' header lacks. */
function withIndexRow({ grid, placement }: Dl3Request, { stated, scales }: Observation): Dl3Request["placement"] {
  const axes = grid.space.axes.filter(({ name }) => name in stated && !ANGLE_AXES.includes(name));
  return {
    ...placement,
    conditions: { ...Object.fromEntries(axes.map(({ name }) => [name, stated[name]])), ...placement.conditions },
    scales: scales ? { ...placement.scales, ...scales } : placement.scales,
  };
}

async function* filesOfRun(asked: StoreRequest, obsId: number): AsyncGenerator<Written, void, void> {
  const { grid, store, rule, compute, options } = asked;
  const row = await store.observation(obsId, grid.space.axes, options.eventType);
  if (row.fault) throw new IrfError(row.fault.code, row.fault.message);
  const { bytes, warnings } = await store.eventFile(obsId, options.eventType);
  asked.hold(bytes.length);
  const request = { ...asked, placement: withIndexRow(asked, row), warnings };
  const file = await opened(bytes);
  if (!rule) return yield await written(file, request, obsId);
  const work = { job: splitDl3Job, grid, params: { hdus: file.hdus, rule, options: request.placement } };
  const { gtis, parts } = parseResult<ReturnType<typeof splitDl3>>(await compute(work));
  for (const [index, part] of parts.entries()) {
    const id = obsId * PARTS_PER_RUN + index + 1;
    const cut = await partFile(file, gtis, part, { OBS_ID: id, RUN_ID: obsId });
    yield await written(await opened(await buffer(piecesOf(cut))), request, id, obsId);
  }
}

/** Each run's files, then the indexes, so that an archive that is cut short is no data store. */
export async function* dl3ArchiveFiles(request: StoreRequest): AsyncGenerator<PackedFile> {
  const { grid, obsIds } = request;
  const indexed: IndexedRun[] = [];
  const lines: object[] = [];
  let firstFailure: string | undefined;
  for (const obsId of obsIds) {
    let failure: string | undefined;
    try {
      for await (const { run, bytes, extrapolated } of filesOfRun(request, obsId)) {
        const { warnings } = splitWarnings([...new Set(headerWarnings(bytes))]);
        announceWarnings(warnings, `run ${obsId}`);
        indexed.push(run);
        lines.push({ obs_id: run.obsId, run_id: obsId, extrapolated, warnings });
        yield [`${RUN_FOLDER}/${headFileName(run.obsId)}`, bytes];
      }
    } catch (error) {
      const fault = faultOf(error);
      if (fault.code === "unavailable") throw error;
      const refusal = runError({ obsId, stated: {} }, fault);
      lines.push({ obs_id: obsId, run_id: obsId, error: problemOf(refusal) });
      failure = refusal.message;
      firstFailure ??= failure;
    }
    RUN_PROGRESS.publish({ total: obsIds.length, failure } satisfies RunProgress);
  }
  if (!indexed.length)
    throw new IrfError(
      "invalid-file",
      `there is no run to put in a data store; ${firstFailure ?? "none is selected, or has good time in the intervals"}`,
    );
  yield ["runs.ndjson", Buffer.from(lines.map((line) => `${JSON.stringify(line)}\n`).join(""))];
  yield ["obs-index.fits.gz", obsIndexFile(grid, indexed)];
  yield ["hdu-index.fits.gz", hduIndexFile(indexed)];
}
