// The answer of the groups routes.
import { FRAME, OBS_ID, REMARKS, UNITS, WARNINGS } from "./common.js";
import type { PROBLEM_SCHEMA } from "./problem.js";
import { arrayOf, BOOLEAN, INTEGER, mapOf, NUMBER, NUMBER_OR_NULL, record, TEXT, type AnswerOf } from "./schema.js";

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
    ...WARNINGS,
  },
  {
    bounds: arrayOf(
      record({ column: TEXT }, { min: NUMBER, max: NUMBER, value: { type: ["number", "string"] } }),
      "The group's bin or value in each column.",
    ),
  },
);

const GROUPED_RUN = record(
  { obs_id: OBS_ID, group_id: { type: ["integer", "null"] } },
  {
    row: INTEGER,
    error: { $ref: "Problem#", description: "Why the run is in no group." },
    livetime: NUMBER_OR_NULL,
    features: mapOf(NUMBER_OR_NULL),
    extrapolated: BOOLEAN,
    ...WARNINGS,
  },
);

export const GROUPS = record(
  {
    energy: NUMBER,
    offset: NUMBER,
    units: UNITS,
    ...REMARKS,
    groups: arrayOf(GROUP, "With `group_id`, that group alone."),
    runs: arrayOf(GROUPED_RUN, "In the list's order; with `group_id`, that group's."),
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

export type GroupsAnswer = AnswerOf<typeof GROUPS, [typeof PROBLEM_SCHEMA]>;
