// Groups as an answer.
import type { GroupsAnswer } from "../../api/groups.js";
import { problemOf } from "../../api/problem.js";
import type { Writable } from "../../api/schema.js";
import { mapPaced, pace } from "../../base/turns.js";
import { VERSION } from "../../base/version.js";
import { remarksOf, splitWarnings, warning, warningAbout } from "../../base/warnings.js";
import { FEATURE_UNITS, FEATURES } from "../../groups/features.js";
import type { Group } from "../../groups/groups.js";
import type { Grouping } from "../grouping.js";
import { csvBytes, significant } from "../jobs/derived.js";
import { runError } from "./run-json.js";

/** Written at a time. */
const CSV_ROWS = 200;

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
    ...splitWarnings(conflict ? [warning("group-conflict", conflict), ...warnings] : warnings),
  };
}

type RunJson = Answer["runs"][number];
type Deferred = [index: number, write: () => RunJson];

function runsJson({ groups, ungrouped }: Grouping): Promise<RunJson[]> {
  const placed = groups.flatMap(({ id, members, livetime }) =>
    members.map(({ index, observation, seconds, features, extrapolated, warnings }): Deferred => [
      index,
      () => ({
        obs_id: observation.obsId,
        row: observation.row,
        group_id: id,
        livetime: livetime === undefined ? null : seconds,
        features: shortened(features),
        extrapolated,
        ...splitWarnings(warnings),
      }),
    ]),
  );
  const others = ungrouped.map(({ index, observation, fault }): Deferred => [
    index,
    () => ({
      obs_id: observation.obsId,
      row: observation.row,
      group_id: null,
      error: problemOf(runError(observation, fault)),
    }),
  ]);
  return mapPaced(
    [...placed, ...others].sort(([a], [b]) => a - b),
    ([, write]) => write(),
  );
}

/** `link` is the request's own path and query. */
export async function groupsJson(grouping: Grouping, head: GroupsHead, link: string): Promise<Answer> {
  const { offset, features, warnings, groups } = grouping;
  return {
    ...head,
    offset,
    features,
    units: { energy: "TeV", offset: "deg", livetime: "s", ...FEATURE_UNITS },
    ...remarksOf(warnings),
    groups: groups.map((group) => groupJson(group, link)),
    runs: await runsJson(grouping),
  };
}

/** One row for each run. The warnings of the whole stand in the first. */
export async function groupsCsv(grouping: Grouping): Promise<Buffer> {
  const { warnings: shared } = splitWarnings([
    ...grouping.warnings,
    ...grouping.groups.flatMap(({ id, warnings }) => warnings.map((own) => warningAbout(`group ${id}`, own))),
  ]);
  const rows = await mapPaced(await runsJson(grouping), (run, row) => [
    run.obs_id,
    run.group_id,
    run.livetime,
    ...FEATURES.map((feature) => run.features?.[feature]),
    run.extrapolated,
    run.error?.detail,
    [...(row ? [] : shared), ...(run.warnings ?? [])].join("; "),
    VERSION,
  ]);
  const pieces = [
    csvBytes([
      ["obs_id", "group_id", "livetime", ...FEATURES, "extrapolated", "error", "warnings", "software_version"],
    ]),
  ];
  for (let first = 0; first < rows.length; first += CSV_ROWS, await pace())
    pieces.push(csvBytes(rows.slice(first, first + CSV_ROWS)));
  return Buffer.concat(pieces);
}
