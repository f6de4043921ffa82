// Groups as an answer, and its schema.
import type { Schema } from "../../../base/schema.js";
import { FEATURE_UNITS, FEATURES } from "../../../groups/features.js";
import type { Group, Member } from "../../../groups/groups.js";
import type { Grouping } from "../../../compute/grouping.js";
import { csvBytes, significant } from "../../../compute/jobs/derived.js";
import { problemOf } from "../../problem.js";
import { arrayOf, FRAME, INTEGER, mapOf, NUMBER, NUMBER_OR_NULL, record, TEXT } from "../../schemas.js";
import { runError } from "../runs/run-json.js";
import { UNITS } from "./parameters.js";

const OBS_ID: Schema = { type: ["integer", "string"] };

const GROUP = record(
  {
    group_id: INTEGER,
    obs_ids: arrayOf(OBS_ID),
    livetime: { ...NUMBER_OR_NULL, description: "In seconds; null where the list has no times." },
    spread: mapOf(
      record({ mean: NUMBER, deviation: NUMBER, min: NUMBER, max: NUMBER }),
      "Each feature over the group's runs, weighted by their time.",
    ),
    irfs: {
      type: ["string", "null"],
      description: "The path of the group's IRFs, to which a posted list must be posted again; null if it has none.",
    },
    warnings: arrayOf(TEXT),
  },
  {
    bounds: arrayOf(
      record({ column: TEXT }, { min: NUMBER, max: NUMBER, value: { type: ["number", "string"] } }),
      "The group's bin or value in each column.",
    ),
  },
);

const RUN = record(
  { obs_id: OBS_ID, group_id: { type: ["integer", "null"] } },
  {
    row: INTEGER,
    error: { $ref: "Problem#", description: "Why the run is in no group." },
    livetime: NUMBER_OR_NULL,
    features: mapOf(NUMBER_OR_NULL),
    extrapolated: { type: "boolean" },
    warnings: arrayOf(TEXT),
  },
);

export const GROUPS_SCHEMA = record(
  {
    energy: NUMBER,
    offset: NUMBER,
    units: UNITS,
    warnings: arrayOf(TEXT),
    groups: arrayOf(GROUP, "With `group_id`, that group alone."),
    runs: arrayOf(RUN, "In the list's order; with `group_id`, that group's."),
  },
  {
    grid: { ...TEXT, description: "Where the IRFs come from a grid." },
    revision: TEXT,
    method: TEXT,
    store: { ...TEXT, description: "Where the runs come from a data store." },
    features: arrayOf(TEXT, "Those that the clusters were made from."),
    components: mapOf(record(FRAME), "With `group_id`: its exposure-weighted IRFs, in the form of the IRF routes."),
  },
);

function shortened<T extends object>(numbers: T): T {
  const entries = Object.entries(numbers as Record<string, number>);
  return Object.fromEntries(entries.map(([name, value]) => [name, significant(value)])) as T;
}

function groupJson({ id, bounds, members, livetime, spread, conflict, warnings }: Group, link: string): object {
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

interface RunJson extends Partial<Pick<Member, "features" | "extrapolated" | "warnings">> {
  obs_id: number | string;
  row?: number;
  group_id: number | null;
  livetime?: number | null;
  error?: { detail: string };
}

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
export function groupsJson(grouping: Grouping, head: object, link: string): object {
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
