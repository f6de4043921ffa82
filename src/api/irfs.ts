// The answers of the irfs routes.
import { VERSION } from "../base/version.js";
import type { ComponentJson } from "../grid/answer.js";
import { FRAME, PROVENANCE, RUN_PROVENANCE } from "./common.js";
import { arrayOf, mapOf, NUMBER_OR_NULL, record, TEXT, type AnswerOf, type Fits } from "./schema.js";

export const VALUES = arrayOf(
  { type: "array", items: {} },
  "Nested arrays in the order of `axes`, in float32's shortest digits. null is infinity: no cut.",
);

export const COMPONENT = {
  $id: "Component",
  ...record(
    {
      ...PROVENANCE,
      expected_error: {
        ...NUMBER_OR_NULL,
        description:
          "In the measure of the grid's validation; null outside the grid and where it is too small to tell.",
      },
      ...FRAME,
    },
    {
      ...RUN_PROVENANCE,
      unit: TEXT,
      values: VALUES,
      parameters: mapOf(
        record({ unit: TEXT, values: VALUES }),
        "For PSF_3GAUSS and PSF_KING, in place of `unit` and `values`.",
      ),
    },
  ),
  examples: [
    {
      grid: "north",
      revision: "3f0c1b7a9d2e4c56",
      point: { zenith: 20 },
      method: "auto",
      extrapolated: false,
      extrapolation: "none",
      templates: [{ file: "z20.fits", point: { zenith: 20 }, weight: 1 }],
      warnings: [],
      warning_codes: [],
      notes: [],
      software_version: VERSION,
      expected_error: 0,
      component: "aeff",
      class: "AEFF_2D",
      point_like: false,
      keywords: { TELESCOP: "EXAMPLE" },
      shape: [2, 1],
      axes: [
        { name: "energy_true", unit: "TeV", kind: "bins", edges: [0.1, 1, 10], centers: [0.31622776, 3.1622777] },
        { name: "offset", unit: "deg", kind: "bins", edges: [0, 1], centers: [0.5] },
      ],
      unit: "m2",
      values: [[120000], [450000]],
    },
  ],
} as const;

export const ALL_COMPONENTS = record({ ...PROVENANCE, components: mapOf({ $ref: "Component#" }) }, RUN_PROVENANCE);

export type ComponentAnswer = AnswerOf<typeof COMPONENT>;
/** The library writes this document itself. */
export type WrittenComponent = Fits<ComponentJson, ComponentAnswer>;
/** A component with one table, whose rows, one for each energy, have this shape. */
export type TableAnswer<Row> = Omit<ComponentAnswer, "values"> & { values: Row[] };
