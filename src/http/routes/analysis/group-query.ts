// The query parameters that say how runs are grouped, and in what form the groups come.
import { TEXT, type QueryOf } from "../../../api/schema.js";
import { IrfError } from "../../../base/errors.js";
import type { Split } from "../../../groups/cells.js";
import { LINKAGES, MAX_CLUSTERED_RUNS } from "../../../groups/cluster-options.js";
import { toLabel } from "../../../groups/columns.js";
import { FEATURES } from "../../../groups/features.js";
import { isUnitOf } from "../../../irf/units.js";
import type { GroupRule, GroupSource } from "../../../compute/grouping.js";
import { formatParameter } from "../../formats.js";
import { commaList } from "../../query.js";
import { columnUnit, parseLimit } from "../../values.js";
import { ENERGY, OFFSET } from "./parameters.js";

export const GROUP_FORMATS = ["json", "csv", "fits", "datastore"] as const;

const MOST_COLUMNS = 10;

export const GROUP_PARAMETERS = {
  ...formatParameter(GROUP_FORMATS),
  bins: commaList(TEXT, {
    maxItems: MOST_COLUMNS,
    description: "Columns with their bin edges, such as `ZEN_PNT:0:20:40`. Azimuths may wrap: `AZ_PNT:270:90:270`.",
    examples: [["zenith:0:30:60"]],
  }),
  values: commaList(TEXT, {
    maxItems: MOST_COLUMNS,
    description: "Columns with their values, such as `N_TELS:3:4`. A column alone stands for every value that it has.",
  }),
  clusters: {
    type: "integer",
    minimum: 1,
    maximum: MAX_CLUSTERED_RUNS,
    description: "In place of `bins` and `values`: so many groups, by hierarchical clustering of the IRFs' features.",
  },
  features: commaList(
    { type: "string", enum: FEATURES },
    { description: "For `clusters`. Default: psf_r68 and energy_resolution, as far as the IRFs have them." },
  ),
  linkage: { type: "string", enum: LINKAGES, description: "For `clusters`. Default: ward." },
  energy: { ...ENERGY, default: 1, description: "Where the features are taken." },
  offset: OFFSET,
  group_id: { type: "integer", minimum: 0, description: "Give this group with its IRFs, as JSON or FITS." },
} as const;

export type GroupQuery = QueryOf<typeof GROUP_PARAMETERS>;

function refuse(message: string): never {
  throw new IrfError("invalid-parameter", message);
}

function partsOf(text: string): [column: string, rest: string[]] {
  const [column, ...rest] = text.split(":").map((part) => part.trim());
  return [column, rest];
}

/** The columns that the runs are split by. */
export function splitColumns({ bins = [], values = [] }: GroupQuery): string[] {
  return [...bins, ...values].map((text) => partsOf(text)[0]);
}

function parseBins(text: string, { table, irfs }: GroupSource): Split {
  const [column, edges] = partsOf(text);
  if (edges.length < 2)
    refuse(`bins are a column and its edges, such as ZEN_PNT:0:20:40, not ${JSON.stringify(text.slice(0, 80))}`);
  const stated = columnUnit(column, table, "grid" in irfs ? irfs.grid.space.axes : []);
  // Runs are binned by their angles in degrees, whatever the column's unit.
  const unit = isUnitOf(stated, "deg") ? "deg" : stated;
  return { column, edges: edges.map((edge) => parseLimit("an edge", edge, column, unit)) };
}

function parseValues(text: string): Split {
  const [column, values] = partsOf(text);
  return { column, values: values.length ? values.map(toLabel) : undefined };
}

export function readRule(
  { bins = [], values = [], clusters, features, linkage }: GroupQuery,
  source: GroupSource,
): GroupRule {
  const splits = [...bins.map((text) => parseBins(text, source)), ...values.map(parseValues)];
  if (clusters !== undefined)
    return splits.length ? refuse("give either clusters, or bins and values") : { clusters, features, linkage };
  if (features ?? linkage) refuse("features and linkage need clusters, the number of groups to make");
  if (!splits.length) refuse("say how to group: such as bins=zenith:0:30:60, values=N_TELS or clusters=2");
  return { splits };
}
