// The shape of a template's config file.
import { closedObject, typedFileChecker, type Schema } from "../base/schema.js";
import { MAX_BINS, type BinRange } from "./bins.js";
import { COLUMN_NAMES, type ColumnName } from "./column-names.js";
import type { Simulation } from "./simulation.js";

/** A number in the usual unit, or text such as "200 GeV". */
export type Quantity = number | string;
export type BinsFile = Quantity[] | (Omit<BinRange, "min" | "max"> & { min: Quantity; max: Quantity });

export interface ConfigFile {
  simulation: Record<keyof Simulation, Quantity>;
  point: Record<string, Quantity>;
  cuts: Partial<Record<"theta" | "theta_min" | "theta_max", Quantity>> &
    Partial<Record<"gh_score" | "gh_efficiency" | "theta_containment", number>>;
  bins: Record<"energy" | "migra" | "offset", BinsFile> & Partial<Record<"rad" | "reco_energy", BinsFile>>;
  columns: Partial<Record<ColumnName, string | { name?: string; unit?: string }>>;
  min_events: number;
  hdu?: string;
  telescope?: string;
  instrument?: string;
  site?: unknown;
}

const quantity: Schema = { type: ["number", "string"], "x-rule": 'must be a number, or one with a unit ("200 GeV")' };
const text: Schema = { type: "string", minLength: 1, maxLength: 200 };
const share: Schema = { type: "number", exclusiveMinimum: 0, maximum: 1, "x-rule": "must be above 0 and at most 1" };

const bins: Schema = {
  ...closedObject(
    {
      min: quantity,
      max: quantity,
      per_decade: { type: "number", exclusiveMinimum: 0 },
      count: { type: "integer", minimum: 1, maximum: MAX_BINS },
    },
    ["min", "max"],
  ),
  type: ["array", "object"],
  items: quantity,
  minItems: 2,
  maxItems: MAX_BINS + 1,
  "x-rule": `must be a list of 2 to ${MAX_BINS + 1} edges, or a range such as { min: 0.1, max: 100, per_decade: 5 }`,
};

const column: Schema = { ...closedObject({ name: text, unit: { type: "string" } }), type: ["string", "object"] };

const schema = closedObject(
  {
    simulation: closedObject(
      {
        n_showers: { type: "number", minimum: 1 },
        energy_min: quantity,
        energy_max: quantity,
        spectral_index: {
          type: "number",
          minimum: -10,
          maximum: 0,
          "x-rule": "must be the exponent with its sign, such as -2.7",
        },
        max_impact: quantity,
        viewcone_min: { ...quantity, default: 0 },
        viewcone_max: quantity,
      },
      ["n_showers", "energy_min", "energy_max", "spectral_index", "max_impact", "viewcone_max"],
    ),
    point: {
      type: "object",
      minProperties: 1,
      additionalProperties: quantity,
      "x-rule": "must give the observing conditions, such as { zenith: 20 }",
    },
    cuts: {
      ...closedObject({
        gh_score: { type: "number" },
        gh_efficiency: share,
        theta: quantity,
        theta_containment: share,
        theta_min: quantity,
        theta_max: quantity,
      }),
      default: {},
    },
    bins: closedObject({ energy: bins, migra: bins, offset: bins, rad: bins, reco_energy: bins }, [
      "energy",
      "migra",
      "offset",
    ]),
    columns: { ...closedObject(Object.fromEntries(COLUMN_NAMES.map((name) => [name, column]))), default: {} },
    min_events: { type: "integer", minimum: 1, default: 10 },
    hdu: text,
    telescope: text,
    instrument: text,
    site: { type: "object" },
  },
  ["simulation", "point", "bins"],
);

export const checkConfigFile = typedFileChecker<ConfigFile>(schema, "invalid-file");
