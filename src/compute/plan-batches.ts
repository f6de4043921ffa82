// A plan, a few targets at a time, so that other requests get their turn and it ends with its client.
import type { PlanHead } from "../api/planning.js";
import { IrfError } from "../base/errors.js";
import { indices, sum } from "../base/numbers.js";
import { mergeWarnings, splitWarnings, warning } from "../base/warnings.js";
import type { Grid } from "../grid/grid.js";
import type { PlannerOptions } from "../planning/planner.js";
import { statesFlux } from "../lists/source.js";
import type { TargetList } from "../lists/target-list.js";
import { rankOrder } from "../planning/target-plan.js";
import { DAY } from "../time/scales.js";
import { PLAN_COLUMNS, type PlanFormat } from "./answers/plan-text.js";
import type { Engine } from "./engine.js";
import { csvText } from "./jobs/derived.js";
import { planHeadJob, planTargetsJob, type WrittenPlan } from "./jobs/plan.js";
import { computePatiently, parseResult, RUN_PROGRESS, type RunProgress } from "./run-batches.js";
import { announceWarnings } from "./warnings.js";
import { absorbedTarget, type EblTable } from "../lists/ebl.js";

/** Targets times days; some tens of milliseconds of work. */
const BATCH = 400;
/** A ranked answer is held in memory until its last target is done, at up to 500 bytes for each. */
export const MOST_RANKED = 200_000;

export interface PlanRequest {
  engine: Engine;
  grid: Grid;
  list: TargetList;
  ebl?: EblTable;
  options: PlannerOptions;
  format: PlanFormat;
  signal: AbortSignal;
  onExtrapolated(): void;
  /** Counts more bytes against the budget for answers under way, or refuses. */
  hold(bytes: number): void;
}

function daysOf({ options: { span } }: PlanRequest): number {
  return Math.ceil((span[1] - span[0]) / DAY);
}

async function headOf({ engine, grid, list, ebl, options, signal }: PlanRequest): Promise<PlanHead> {
  const head = parseResult<PlanHead>(await engine.compute({ job: planHeadJob, grid, params: { options } }, signal));
  const without = statesFlux(options.source ?? {})
    ? []
    : list.targets.filter(({ source }) => source && !statesFlux(source));
  const assumed = warning(
    "flux-assumed",
    `no flux is given for ${without.length} of the targets, so the Crab's is assumed`,
  );
  const unabsorbed = !ebl && list.targets.some(({ source }) => source?.redshift !== undefined);
  const passed = warning(
    "input-ignored",
    "this column of the list was passed over: redshift; ebl=NAME absorbs each spectrum by it",
  );
  const split = mergeWarnings([
    head,
    splitWarnings([...list.warnings, ...(without.length ? [assumed] : []), ...(unabsorbed ? [passed] : [])]),
  ]);
  announceWarnings(split.warnings);
  return { ...head, count: list.targets.length, ...split };
}

/** In the list's order. */
async function* batchesOf(request: PlanRequest): AsyncGenerator<WrittenPlan[]> {
  const { engine, grid, list, ebl, options, format, signal } = request;
  const [size, total] = [Math.ceil(BATCH / daysOf(request)), list.targets.length];
  for (let first = 0; first < total; first += size) {
    const targets = list.targets
      .slice(first, first + size)
      .map((target) => (ebl ? absorbedTarget(target, ebl, options.source) : target));
    const work = { job: planTargetsJob, grid, params: { targets, options, format } };
    const batch = parseResult<WrittenPlan[]>(await computePatiently(engine, work, signal));
    batch.forEach(({ failure, extrapolated, warnings }, k) => {
      if (extrapolated) request.onExtrapolated();
      announceWarnings(warnings, targets[k].name);
      RUN_PROGRESS.publish({ total, failure } satisfies RunProgress);
    });
    yield batch;
  }
}

async function* streamed(request: PlanRequest, head: PlanHead): AsyncGenerator<string> {
  const keys: WrittenPlan["key"][] = [];
  yield `${JSON.stringify(head)}\n`;
  for await (const batch of batchesOf(request)) {
    keys.push(...batch.map(({ key }) => key));
    yield batch.map(({ lines }) => `${lines[0]}\n`).join("");
  }
  yield `${JSON.stringify({ ranking: rankOrder(keys) })}\n`;
}

async function* ranked(request: PlanRequest, head: PlanHead): AsyncGenerator<string> {
  const plans: WrittenPlan[] = [];
  let [bytes, held] = [0, 0];
  for await (const batch of batchesOf(request)) {
    plans.push(...batch);
    bytes += sum(batch.flatMap(({ lines }) => lines.map(({ length }) => length)));
    // The whole is claimed by what the first targets take, so that a refusal comes before the work.
    const expected = Math.ceil((bytes * request.list.targets.length) / plans.length);
    if (expected > held) request.hold(expected - held);
    held = Math.max(held, expected);
  }
  const order = [
    ...rankOrder(plans.map(({ key }) => key)),
    ...indices(plans.length).filter((index) => !plans[index].key),
  ];
  const isCsv = request.format === "csv";
  yield isCsv ? csvText([PLAN_COLUMNS]) : `${JSON.stringify(head).slice(0, -1)},"targets":[`;
  for (const [place, index] of order.entries()) {
    const { key, lines } = plans[index];
    const rank = key && place + 1;
    const warnings = [...(place ? [] : head.warnings), ...plans[index].warnings].join("; ");
    yield isCsv
      ? lines
          .map((line, k) => `${rank ?? ""},${line},${csvText([[k ? "" : warnings, head.software_version]])}`)
          .join("")
      : `${place ? "," : ""}{"rank":${rank},${lines[0].slice(1)}`;
  }
  if (!isCsv) yield "]}";
}

/** The answer's text. What would fail every target is refused before any of it. */
export async function planPieces(request: PlanRequest): Promise<AsyncGenerator<string>> {
  const [targets, days] = [request.list.targets.length, daysOf(request)];
  if (request.format !== "ndjson" && targets * days > MOST_RANKED)
    throw new IrfError(
      "too-large",
      `${targets} targets times ${days} days is more than the limit of ${MOST_RANKED}; format=ndjson has no such limit`,
    );
  const head = await headOf(request);
  return request.format === "ndjson" ? streamed(request, head) : ranked(request, head);
}
