// Groups as an answer.
import type { GroupsAnswer } from "../../api/groups.js";
import { problemOf } from "../../api/problem.js";
import type { Writable } from "../../api/schema.js";
import { FEATURE_UNITS, FEATURES } from "../../groups/features.js";
import type { Group } from "../../groups/groups.js";
import type { Grouping } from "../grouping.js";
import { csvBytes, significant } from "../jobs/derived.js";
import { runError } from "./run-json.js";

type Answer = Writable<GroupsAnswer>;
/** Where the runs and the IRFs are from, and the energy of the features. */
export type GroupsHead = Pick<Answer, "grid" | "revision" | "method" | "store" | "energy">;

function shortened<T extends object>(numbers: T): T {
  const entries = Object.entries(numbers as Record<string, number>);
  return Object.fromEntries(entries.map(([name, value]) => [name, significant(value)])) as T;
}

function groupJson(
  { id, bounds, members, livetime, spread, conflict, warnings }: Group,
  link: string,
): Answer["groups"][number] {
  return {
    group_id: id,
    bounds,
    obs_ids: members.map(({ observation }) => observation.obsId),
    livetime: livetime ?? null,
    spread: Object.fromEntries(Object.entries(spread).map(([feature, values]) => [feature, shortened(values)])),
    irfs: members.length && !conflict ? `${link}&group_id=${id}` : null,
    warnings: conflict ? [conflict, ...warnings] : warnings,
  };
}

type RunJson = Answer["runs"][number];

function runsJson({ groups, ungrouped }: Grouping): RunJson[] {
  const placed = groups.flatMap(({ id, members, livetime }) =>
    members.map(({ index, observation, seconds, features, extrapolated, warnings }): [number, RunJson] => [
      index,
      {
        obs_id: observation.obsId,
        row: observation.row,
        group_id: id,
        livetime: livetime === undefined ? null : seconds,
        features: shortened(features),
        extrapolated,
        warnings,
      },
    ]),
  );
  const others = ungrouped.map(({ index, observation, fault }): [number, RunJson] => [
    index,
    { obs_id: observation.obsId, row: observation.row, group_id: null, error: problemOf(runError(observation, fault)) },
  ]);
  return [...placed, ...others].sort(([a], [b]) => a - b).map(([, run]) => run);
}

/** `link` is the request's own path and query. */
export function groupsJson(grouping: Grouping, head: GroupsHead, link: string): Answer {
  const { offset, features, warnings, groups } = grouping;
  return {
    ...head,
    offset,
    features,
    units: { energy: "TeV", offset: "deg", livetime: "s", ...FEATURE_UNITS },
    warnings,
    groups: groups.map((group) => groupJson(group, link)),
    runs: runsJson(grouping),
  };
}

/** One row for each run. The warnings of the whole stand in the first. */
export function groupsCsv(grouping: Grouping): Buffer {
  const shared = [
    ...grouping.warnings,
    ...grouping.groups.flatMap(({ id, warnings }) => warnings.map((text) => `group ${id}: ${text}`)),
  ];
  const rows = runsJson(grouping).map((run, row) => [
    run.obs_id,
    run.group_id,
    run.livetime,
    ...FEATURES.map((feature) => run.features?.[feature]),
    run.extrapolated,
    run.error?.detail,
    [...(row ? [] : shared), ...(run.warnings ?? [])].join("; "),
  ]);
  return csvBytes([["obs_id", "group_id", "livetime", ...FEATURES, "extrapolated", "error", "warnings"], ...rows]);
}
