// A list of targets, each with a name, a position and perhaps a spectrum. docs/planning.md lists the columns.
import { IrfError } from "../base/errors.js";
import { listed } from "../base/text.js";
import { byRole, headingsOf, recogniser, role } from "./headings.js";
import { FRAME_KEYS } from "../runs/keywords.js";
import { columnsNamed, filled, passedOver } from "./cells.js";
import { TARGET_ROLES, targetReader } from "./position.js";
import type { TimeOptions } from "./times.js";
import { faultOf, type Observation } from "../runs/observation.js";
import { withoutSummaryRow } from "./run-list.js";
import type { Target } from "../sky/horizon.js";
import { readTable } from "../tables/read.js";
import { settingsReader, sourceReader, type TargetSettings } from "./source-columns.js";
import type { SourceFields } from "./source.js";
import { SPLIT_ANGLE_NAMES } from "../tables/split-angles.js";

export const MAX_TARGETS = 10_000;
export const MAX_TARGET_LIST_BYTES = 8 * 1024 * 1024;

/** Plain data. */
export interface ListedTarget {
  name: string;
  /** Where its list has it, counted as the user does. */
  row?: number;
  /** In ICRS. */
  position?: Target;
  source?: SourceFields;
  settings?: TargetSettings;
  warnings?: string[];
  /** Why it could not be read. */
  fault?: Observation["fault"];
}

export interface TargetList {
  targets: ListedTarget[];
  warnings: string[];
}

const NAME = role(
  ["of"],
  "NAME",
  "(COMMON|CANONICAL|MAIN|TEVCAT|CATALOG(UE)?)NAME",
  "MAINID|DESIGNATION|IDENTIFIER",
  "\\d(FGL|FHL|HWC|LHAASO)|HESS|TEV",
  "ID|LABEL",
);
const NAME_ALONE = ["source", "target", "object", "src", "obj"];
const OWNERS = [undefined, "target", "source", "pointing"] as const;
const LONGEST_NAME = 200;

/**
 * A list in JSON, CSV, ECSV, VOTable or FITS, plain or gzipped. A row that cannot be read gives a target with a `fault`.
 * @example
 * const { targets } = await readTargets(Buffer.from("name,ra,dec,flux_crab\nMrk 421,11:04:27,+38:12:32,0.3"));
 */
export async function readTargets(bytes: Uint8Array, options: TimeOptions = {}): Promise<TargetList> {
  const table = await readTable(bytes, {
    expect: ["NAME", "RA", "DEC", "GLON", "GLAT", ...SPLIT_ANGLE_NAMES],
    recognises: recogniser([NAME, TARGET_ROLES.ra, TARGET_ROLES.dec]),
    maxRows: MAX_TARGETS,
    maxCells: 100 * MAX_TARGETS,
    maxBytes: MAX_TARGET_LIST_BYTES,
  });
  const headings = headingsOf(table);
  const sky = Object.values(byRole(headings, TARGET_ROLES)).flat();
  if ((table.rows.length || table.columns.length) && !sky.length) {
    const names = listed(
      table.columns.map(({ name }) => name),
      30,
    );
    throw new IrfError(
      "invalid-file",
      `the list has no position (it has ${names || "no columns"}); give name, ra and dec`,
    );
  }
  const named = byRole(headings, { name: NAME }).name;
  const alone = columnsNamed(table, NAME_ALONE).map(({ index }) =>
    headings.filter(({ column }) => column.index === index),
  );
  const names = [...named.filter(({ stem }) => stem === "NAME"), ...alone.flat(), ...named];
  const [readPosition, source] = [targetReader(table, headings), sourceReader(table, headings, options)];
  const settings = settingsReader(table, headings, options);
  const used = [
    ...[...names, ...sky].map(({ column }) => column),
    ...source.columns,
    ...settings.columns,
    ...columnsNamed(table, FRAME_KEYS),
  ];
  const unread = table.columns.filter(({ index, name }) => name && !used.some((column) => column.index === index));

  const targets = withoutSummaryRow(table).rows.map((row): ListedTarget => {
    const target = { name: `row ${row.rowNumber}`, row: row.rowNumber };
    try {
      const [heading] = filled(row, names);
      if (heading) target.name = row.text(heading.column).slice(0, LONGEST_NAME);
      const warnings = row.warnings();
      const position = readPosition(row, OWNERS, warnings);
      return {
        ...target,
        position,
        source: source.read(row, warnings),
        settings: settings.read(row, warnings),
        warnings,
      };
    } catch (error) {
      return { ...target, fault: faultOf(error) };
    }
  });
  return { targets, warnings: [...(table.warnings ?? []), ...passedOver(unread.map(({ name }) => name))] };
}
