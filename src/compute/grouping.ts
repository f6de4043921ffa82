// Group a list of runs. Their IRFs are made or read a batch at a time, once for the features and once for each average.
import { channel } from "node:diagnostics_channel";
import { isDeepStrictEqual } from "node:util";
import { deserialize } from "node:v8";
import { IrfError } from "../base/errors.js";
import { indices } from "../base/numbers.js";
import { mapPaced, nextTurn } from "../base/turns.js";
import { warning, type Warning } from "../base/warnings.js";
import { gridWarnings, type Grid } from "../grid/grid.js";
import type { IrfFrame } from "../irf/irf.js";
import { placeInCells, type Cells, type Split } from "../groups/cells.js";
import { checkClusterSize, type ClusterOptions, type Clusters } from "../groups/cluster-options.js";
import { splitReader, type SplitCells } from "../groups/columns.js";
import type { FeatureOptions } from "../groups/features.js";
import { conflictError } from "../groups/group-index.js";
import {
  assembleGroup,
  exposureTime,
  frameDifference,
  type Group,
  type MeasuredRun,
  type Member,
} from "../groups/groups.js";
import type { OwnFile, RunInput } from "../groups/measure.js";
import { faultOf, type Observation } from "../runs/observation.js";
import type { PlacementOptions } from "../runs/placement.js";
import { columnOf, type TableHead } from "../tables/table.js";
import type { Engine } from "./engine.js";
import type { Job } from "./job.js";
import {
  averageRunsJob,
  measureRunsJob,
  NO_GRID,
  type Averaged,
  type AverageParams,
  type Measured,
} from "./jobs/groups.js";
import { computePatiently, type RunSource } from "./run-batches.js";

export interface GroupSource extends RunSource {
  table: Pick<TableHead, "columns">;
  /** For each run. */
  cells(splits: Split[]): Promise<SplitCells[]>;
  /** Where the IRFs come from: a grid, or each run's own file. */
  irfs: { grid: Grid; placement: PlacementOptions } | { file(index: number): Promise<OwnFile> };
}

export type GroupRule = { splits: Split[] } | ClusterOptions;

export interface Ungrouped extends Required<Pick<Observation, "fault">> {
  index: number;
  observation: Observation;
}

export interface Grouping {
  groups: Group[];
  ungrouped: Ungrouped[];
  /** In deg: where the features were taken. */
  offset: number;
  /** Those that clusters were made from. */
  features?: Clusters["features"];
  warnings: Warning[];
}

/** What `GROUP_PROGRESS` publishes: after each batch, and at the end. */
export interface GroupProgress {
  done: number;
  total: number;
  ungrouped?: Ungrouped[];
}

/** The command line listens here. */
export const GROUP_PROGRESS = channel("irfserve:groups");

/** Small enough for other requests to get their turn between batches of large tables. */
const BATCH = 20;

export class Grouper {
  readonly grid?: Grid;
  private readonly placement: PlacementOptions = {};
  private readonly ungrouped: Ungrouped[] = [];
  /** Each distinct one once, so that the memory for a run does not grow with its axes. */
  private readonly frames: IrfFrame[] = [];
  private begun = false;

  constructor(
    private readonly engine: Engine,
    readonly source: GroupSource,
    private readonly signal: AbortSignal,
  ) {
    if ("grid" in source.irfs) ({ grid: this.grid, placement: this.placement } = source.irfs);
  }

  /** Only the first step can be refused because the service is busy. */
  private compute<Params>(job: Job<Params>, params: Params): Promise<Uint8Array> {
    const [work, first] = [{ job, grid: this.grid ?? NO_GRID, params }, !this.begun];
    this.begun = true;
    return first ? this.engine.compute(work, this.signal) : computePatiently(this.engine, work, this.signal);
  }

  private async input(index: number, observation: Observation): Promise<RunInput> {
    const { irfs } = this.source;
    return { observation, file: "file" in irfs ? await irfs.file(index) : undefined };
  }

  private leaveOut({ index, observation }: Omit<Ungrouped, "fault">, fault: Ungrouped["fault"] | string): void {
    const cause = typeof fault === "string" ? { code: "invalid-parameter" as const, message: fault } : fault;
    this.ungrouped.push({ index, observation, fault: cause });
  }

  private known(frame: IrfFrame): IrfFrame {
    const same = this.frames.find(
      (other) => isDeepStrictEqual(frame.keywords, other.keywords) && !frameDifference(frame, other),
    );
    if (!same) this.frames.push(frame);
    return same ?? frame;
  }

  private async measure(features: FeatureOptions): Promise<MeasuredRun[]> {
    const { source, placement } = this;
    const runs: MeasuredRun[] = [];
    for (let first = 0; first < source.count; first += BATCH) {
      const done = Math.min(first + BATCH, source.count);
      const inputs: (RunInput & { index: number })[] = [];
      for (let index = first; index < done; index++) {
        this.signal.throwIfAborted();
        const observation = await source.observation(index);
        await this.input(index, observation).then(
          (input) => inputs.push({ ...input, index }),
          (error) => this.leaveOut({ index, observation }, faultOf(error)),
        );
      }
      const at = { ...features, offset: runs[0]?.offset ?? features.offset };
      const results = deserialize(
        await this.compute(measureRunsJob, { inputs, placement, features: at }),
      ) as Measured[];
      results.forEach((result, k) => {
        const { index, observation } = inputs[k];
        if ("fault" in result) this.leaveOut(inputs[k], result.fault);
        else runs.push({ ...result, index, observation, frames: result.frames.map((frame) => this.known(frame)) });
      });
      GROUP_PROGRESS.publish({ done, total: source.count } satisfies GroupProgress);
    }
    return runs;
  }

  /** If no run has a time, all count alike. */
  private weigh(runs: MeasuredRun[], timed: boolean): Member[] {
    return runs.flatMap((run) => {
      const seconds = timed ? exposureTime(run.observation) : 1;
      if (seconds !== undefined && seconds > 0) return { ...run, seconds };
      this.leaveOut(run, "it has no livetime to be weighted by, as the other runs have");
      return [];
    });
  }

  /** Refuses a bad rule at once, before any IRF is made. */
  private placer(rule: GroupRule): (members: Member[]) => Promise<Partial<Cells & Clusters> & Pick<Cells, "places">> {
    if (!("splits" in rule)) {
      checkClusterSize(this.source.count);
      return async (members) => {
        const { clustersJob } = await import("./jobs/clusters.js");
        const runs = members.map(({ features }) => features);
        return deserialize(await this.compute(clustersJob, { runs, options: rule })) as Clusters;
      };
    }
    const readers = rule.splits.map((split) => splitReader(this.source.table, split, this.grid?.space.axes));
    const splits = readers.map(({ split }) => split);
    placeInCells([], splits);
    return async (members) => {
      const inList = splits.some((split) => columnOf(this.source.table, split.column));
      const cells = inList ? await this.source.cells(splits) : [];
      const faults = new Map<number, string>();
      const rows = await mapPaced(members, ({ index, conditions }, k) => {
        const own = cells.at(index) ?? [];
        if (typeof own !== "string") return readers.map((reader, split) => own[split] ?? reader.fallback(conditions));
        faults.set(k, own);
        return [];
      });
      await nextTurn();
      const { bounds, places } = placeInCells(rows, splits);
      return { bounds, places: places.map((place, k) => faults.get(k) ?? place) };
    };
  }

  /** A run that cannot be placed is left out with its cause. Refuses a list of which none can be. */
  async group(rule: GroupRule, at: FeatureOptions): Promise<Grouping> {
    const place = this.placer(rule);
    const measured = await this.measure(at);
    const timed = measured.some(({ observation }) => exposureTime(observation) !== undefined);
    const members = this.weigh(measured, timed);
    const { places, bounds, features } = members.length ? await place(members) : { places: [] };
    const byGroup = new Map<number, Member[]>();
    places.forEach((id, k) => {
      if (typeof id === "string") return this.leaveOut(members[k], id);
      if (!byGroup.has(id)) byGroup.set(id, []);
      byGroup.get(id)?.push(members[k]);
    });
    const ungrouped = this.ungrouped.sort((a, b) => a.index - b.index);
    if (!byGroup.size) {
      const [first] = ungrouped;
      if (!first) throw new IrfError("invalid-parameter", "there is no run to group");
      throw new IrfError(
        first.fault.code,
        `no run can be grouped; run ${first.observation.obsId}: ${first.fault.message}`,
      );
    }
    GROUP_PROGRESS.publish({ done: this.source.count, total: this.source.count, ungrouped } satisfies GroupProgress);
    const groups: Group[] = [];
    for (const id of indices(bounds?.length ?? byGroup.size)) {
      await nextTurn();
      groups.push(assembleGroup(id, byGroup.get(id) ?? [], timed, bounds?.[id]));
    }
    return {
      groups,
      ungrouped,
      offset: members[0].offset,
      features,
      warnings: [
        ...(this.source.warnings ?? []),
        ...(this.grid ? gridWarnings(this.grid) : []),
        ...(timed
          ? []
          : [warning("input-assumed", "no run has a livetime, or a start and a stop, so all count alike")]),
      ],
    };
  }

  /** Notes what the members' own events say. Tells whether gammapy mirrors a background beside any of them. */
  private async readEvents({ members }: Group): Promise<boolean> {
    for (const member of members) {
      this.signal.throwIfAborted();
      const { obsId } = member.observation;
      if (typeof obsId === "number") member.events ??= await this.source.events?.(obsId);
    }
    return members.some(({ events }) => events?.mirroring);
  }

  /** The group's exposure-weighted IRFs, in the form that `finish` asks for. */
  async average(group: Group, finish: AverageParams["finish"]): Promise<Uint8Array> {
    const { id, members, components } = group;
    if (!members.length) throw new IrfError("not-found", `group ${id} has no runs, so it has no IRFs`);
    if (group.conflict) throw conflictError(group);
    const last =
      finish && "head" in finish ? { head: { ...finish.head, mirroring: await this.readEvents(group) } } : finish;
    let earlier: Averaged | undefined;
    for (let first = 0; ; first += BATCH) {
      const runs = [];
      for (const { index, observation, seconds } of members.slice(first, first + BATCH))
        runs.push({ ...(await this.input(index, observation)), seconds });
      const params = { earlier, runs, components, placement: this.placement };
      if (first + BATCH >= members.length) return this.compute(averageRunsJob, { ...params, finish: last });
      earlier = deserialize(await this.compute(averageRunsJob, params)) as Averaged;
    }
  }
}
