// Members that several answers share.
import type { SplitWarnings } from "../base/warnings.js";
import { METHODS } from "../interpolation/blend.js";
import { EXTRAPOLATIONS } from "../interpolation/geometry/space.js";
import { AXIS_UNITS, type AxisName } from "../irf/axis.js";
import { CLASS_NAMES, COMPONENTS } from "../irf/classes.js";
import { arrayOf, BOOLEAN, INTEGER, mapOf, NUMBER, NUMBER_OR_NULL, record, TEXT, type AnswerOf } from "./schema.js";

/** The members of `splitWarnings`. */
export const WARNINGS = {
  warnings: arrayOf(TEXT, "What may change this result, or how far it can be trusted."),
  warning_codes: arrayOf(TEXT, "A stable code for each of `warnings`, in their order. Later releases may add codes."),
  notes: arrayOf(TEXT, "What is certain and changes no result, such as a conversion made when the grid was loaded."),
} as const;

export const SOFTWARE = {
  software_version: { ...TEXT, description: "The release of irfserve that answered." },
} as const;

/** The members of `remarksOf`. */
export const REMARKS = { ...WARNINGS, ...SOFTWARE } as const;

export const POINT = mapOf(NUMBER, "A value for each axis, in the axis's own unit.");
export const TEMPLATE = record({ file: TEXT, point: POINT, weight: NUMBER });
export const NODES = arrayOf(record({ point: POINT, files: arrayOf(TEXT) }));

/** The members of `answerProvenance`. */
export const PROVENANCE = {
  grid: TEXT,
  revision: TEXT,
  point: POINT,
  method: {
    type: "string",
    enum: METHODS,
    description: "For one component, the method that was really used; for several, the one asked for.",
  },
  extrapolated: BOOLEAN,
  extrapolation: { type: "string", enum: EXTRAPOLATIONS, description: "`none` inside the grid." },
  templates: arrayOf(TEMPLATE, "The templates in use."),
  ...REMARKS,
} as const;

export const SCALES = {
  energy_scale: { ...NUMBER, description: "As asked for, unless it is 1." },
  area_scale: { ...NUMBER, description: "As asked for, unless it is 1." },
  aeff_sigma: { ...NUMBER, description: "As asked for, unless it is 0." },
  background_scale: { ...NUMBER, description: "As asked for, unless it is 1." },
} as const;

/** The members of `answerProvenance` that only some requests have: those by target and time, and those with a scale. */
export const RUN_PROVENANCE = {
  ...SCALES,
  run: {
    type: "object",
    additionalProperties: true,
    description: "The target and the time, or the span averaged over.",
  },
} as const;

/** The members of `frameJson`. */
export const FRAME = {
  component: { type: "string", enum: COMPONENTS },
  class: { type: "string", enum: CLASS_NAMES },
  point_like: BOOLEAN,
  keywords: mapOf({ type: ["string", "number", "boolean"] }, "Header keywords such as TELESCOP, RAD_MAX and LO_THRES."),
  shape: arrayOf(INTEGER),
  axes: arrayOf(
    record({
      name: { type: "string", enum: Object.keys(AXIS_UNITS) as AxisName[] },
      unit: TEXT,
      kind: {
        type: "string",
        enum: ["bins", "nodes"],
        description: "With `nodes`, the values hold at `centers` and the edges lie half way.",
      },
      edges: arrayOf(NUMBER_OR_NULL, "One more than there are bins; null is infinity."),
      centers: arrayOf(NUMBER),
    }),
    "In gammapy's order, which is that of `values`.",
  ),
} as const;

export const UNITS = mapOf(TEXT, "The unit of each quantity; empty for a pure number.");

export const OBS_ID = { type: ["integer", "string"] } as const;

/** A result of the library as an answer has it. */
export type Split<Result> = Omit<Result, "warnings"> & SplitWarnings;
export type Point = AnswerOf<typeof POINT>;
export type Template = AnswerOf<typeof TEMPLATE>;
export type TableAxis = AnswerOf<typeof FRAME.axes.items>;
/** null is an empty bin. */
export type Values = AnswerOf<typeof NUMBER_OR_NULL>[];
