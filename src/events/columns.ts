// From a table's columns, under pyirf's names or the config's, to the five quantities that IRFs are made of.
import { IrfError, within } from "../base/errors.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import { unitFactor } from "../irf/units.js";
import { separation } from "../sky/horizon.js";
import {
  columnNumbers,
  columnOf,
  parseHeading,
  type Chunk,
  type TableColumn,
  type TableHead,
} from "../tables/table.js";
import { COLUMN_NAMES, type ColumnName, type Direction } from "./column-names.js";
import type { TemplateConfig } from "./config.js";
import { hasOneOffset } from "./simulation.js";

/** One value for each row of a chunk, in TeV or deg. */
export type ReadColumn = (chunk: Chunk) => Float64Array;

export interface EventColumns {
  read: Record<"trueEnergy" | "recoEnergy" | "score" | "theta" | "offset", ReadColumn>;
  /** The scores were stored as float32. */
  singleScores: boolean;
  warnings: Warning[];
}

function mapping(config: TemplateConfig, name: ColumnName): { name: string; unit?: string } {
  const entry = config.columns[name];
  if (typeof entry !== "string") return { name, ...entry };
  const heading = parseHeading(entry);
  return { name: heading.name, unit: heading.unit || undefined };
}

/** The names to look for in a file. */
export function expectedNames(config: TemplateConfig): string[] {
  return COLUMN_NAMES.map((name) => mapping(config, name).name);
}

/** Only what the config calls for has to be in the table. */
export function findEventColumns(table: TableHead, config: TemplateConfig): EventColumns {
  const warnings = new Set<Warning>();
  const unitless = new Set<string>();
  const lacking = (what: string): never => {
    const names = listed(
      table.columns.map(({ name }) => name),
      40,
    );
    throw new IrfError("invalid-file", `there is no column ${what}; the config's "columns" can name one of ${names}`);
  };
  const find = (name: ColumnName): TableColumn | undefined => {
    const own = mapping(config, name).name;
    return columnOf(table, own) ?? (own === name ? undefined : lacking(`${own}, which the config gives for ${name}`));
  };

  const column = (name: ColumnName, unit: string): ReadColumn => {
    const found = find(name) ?? lacking(name);
    const stated = mapping(config, name).unit ?? found.unit;
    if (found.unit && stated !== found.unit)
      warnings.add(
        warning(
          "input-ignored",
          `column ${found.name} is in ${found.unit} by the file, but is read as the config's "${stated}"`,
        ),
      );
    if (unit && !stated) unitless.add(`${found.name} in ${unit}`);
    const factor = within(`column ${found.name}`, () => unitFactor(stated || unit, unit));
    return (chunk) => {
      const values = columnNumbers(chunk, found);
      if (factor !== 1) for (let row = 0; row < values.length; row++) values[row] *= factor;
      return values;
    };
  };

  const hasDirection = (of: Direction): boolean =>
    Boolean(find(`${of}_az`) && (find(`${of}_alt`) ?? find(`${of}_zenith`)));
  const direction = (of: Direction): ReadColumn[] => {
    const azimuth = column(`${of}_az`, "deg");
    if (find(`${of}_alt`)) return [column(`${of}_alt`, "deg"), azimuth];
    const zenith = column(`${of}_zenith`, "deg");
    return [(chunk) => zenith(chunk).map((value) => 90 - value), azimuth];
  };
  /** The column, or else the angle between the true direction and another. */
  const angle = (name: ColumnName, other: Direction): ReadColumn | undefined => {
    if (find(name)) return column(name, "deg");
    if (!hasDirection("true") || !hasDirection(other)) return undefined;
    const parts = [...direction("true"), ...direction(other)];
    return (chunk) => {
      const [altA, azA, altB, azB] = parts.map((part) => part(chunk));
      return altA.map((alt, row) => separation([azA[row], alt], [azB[row], altB[row]]));
    };
  };
  const constant =
    (value: number): ReadColumn =>
    (chunk) =>
      new Float64Array(chunk.length).fill(value);

  const { cuts, bins, simulation } = config;
  const cutsOnScore = (cuts.gh_score ?? cuts.gh_efficiency) !== undefined;
  const needsTheta = (cuts.theta ?? cuts.theta_containment ?? bins.rad) !== undefined;
  const read = {
    trueEnergy: column("true_energy", "TeV"),
    recoEnergy: column("reco_energy", "TeV"),
    score: cutsOnScore ? column("gh_score", "") : constant(0),
    theta: needsTheta
      ? (angle("theta", "reco") ?? lacking("theta, nor all of true_alt, true_az, reco_alt and reco_az"))
      : constant(0),
    offset:
      angle("true_source_fov_offset", "pointing") ??
      (hasOneOffset(simulation)
        ? constant(bins.offset[0])
        : lacking("true_source_fov_offset, nor all of true_alt, true_az, pointing_alt and pointing_az")),
  };
  if (unitless.size)
    warnings.add(
      warning(
        "input-assumed",
        `columns without a unit are read as ${[...unitless].join(", ")}; the config's "columns" can state it`,
      ),
    );
  return { read, singleScores: cutsOnScore && find("gh_score")?.float32 === true, warnings: [...warnings] };
}
