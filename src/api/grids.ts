// The answers about the grids themselves, and about the service.
import { VERSION } from "../base/version.js";
import type { GridDetails, GridSummary } from "../grid/describe.js";
import type { Validation } from "../grid/validate.js";
import { COMPONENTS } from "../irf/classes.js";
import { FRAME, NODES, REMARKS, SOFTWARE, type Split } from "./common.js";
import {
  arrayOf,
  BOOLEAN,
  INTEGER,
  mapOf,
  NUMBER,
  NUMBER_OR_NULL,
  record,
  TEXT,
  type AnswerOf,
  type Fits,
} from "./schema.js";

const IDENTITY = {
  id: TEXT,
  status: {
    type: "string",
    description: "`ready`; `error` for a grid that could not be loaded; `loading` until it has been read once.",
  },
} as const;

const SUMMARY = {
  title: TEXT,
  synthetic: BOOLEAN,
  revision: TEXT,
  axes: arrayOf(
    record(
      { name: TEXT, unit: TEXT, transform: TEXT, min: NUMBER, max: NUMBER },
      {
        period: NUMBER,
        max_extrapolation: NUMBER,
        reach: arrayOf(NUMBER, "The least and greatest value that `extrapolation=auto` answers."),
      },
    ),
  ),
  node_count: INTEGER,
  components: arrayOf({ type: "string", enum: COMPONENTS }),
  ...REMARKS,
} as const;

export const GRID_SUMMARY = record({ ...IDENTITY, ...SUMMARY });

export const REVISIONS = record({
  ...SOFTWARE,
  revisions: arrayOf(
    record(
      { revision: TEXT, current: BOOLEAN },
      { stored: { ...TEXT, description: "When it was last stored (ISO 8601). A hand-made folder has no such time." } },
    ),
  ),
});

export const CATALOGUE = {
  ...record({ ...SOFTWARE, grids: arrayOf(record(IDENTITY, { ...SUMMARY, error: TEXT })) }),
  examples: [
    {
      software_version: VERSION,
      grids: [{ id: "south", status: "error", error: "z40.fits: not a FITS file: it does not begin with SIMPLE" }],
    },
  ],
} as const;

export const GRID_DETAILS = record(
  {
    ...IDENTITY,
    ...SUMMARY,
    nodes: NODES,
    methods: arrayOf(TEXT),
    extrapolations: arrayOf(TEXT),
    tables: mapOf(
      record({ ...FRAME, methods: arrayOf(TEXT) }),
      "Each component's class, axes and the methods that fit it.",
    ),
  },
  {
    description: TEXT,
    extrapolation: { ...TEXT, description: "For requests that name none." },
    site: record({ latitude: NUMBER, longitude: NUMBER }, { height: NUMBER }),
    geomagnetic: record({ declination: NUMBER, inclination: NUMBER }),
    simplices: arrayOf(
      arrayOf(INTEGER),
      "For one or two axes: the named methods' segments or triangles, as indices into `nodes`.",
    ),
  },
);

const METHOD = record({
  mean: NUMBER_OR_NULL,
  max: NUMBER_OR_NULL,
  errors: arrayOf(NUMBER_OR_NULL, "In the order of `nodes`; null for a node that the others do not surround."),
});

const SCORES = record({ measure: TEXT, best: { type: ["string", "null"] }, methods: mapOf(METHOD) });

const NEXT_POINTS = arrayOf(
  record(
    {
      point: mapOf(NUMBER),
      expected_gain: {
        ...NUMBER,
        description: "The share of the mean expected error that it takes away, after those before it.",
      },
    },
    { azimuth: { ...NUMBER, description: "In deg: a pointing that has the point's zenith and b_delta." } },
  ),
  "Where more simulations would help most, the best first.",
);

export const NEXT = record({ grid: TEXT, revision: TEXT, next_points: NEXT_POINTS, ...REMARKS });

const BETTER_AXIS = record({
  name: TEXT,
  axis: { type: "object", additionalProperties: true, description: "As an entry of the manifest's `axes`." },
  error: { ...NUMBER, description: "The mean error of counts on left-out nodes." },
  error_with: { ...NUMBER, description: "The same with this axis." },
  nodes: { type: "integer", description: "How many nodes were compared." },
  gain: { ...NUMBER, description: "The share of the error that goes." },
  manifest: { ...TEXT, description: "The lines for grid.yaml." },
});

export const VALIDATION = record(
  {
    grid: TEXT,
    revision: TEXT,
    nodes: NODES,
    components: mapOf(SCORES),
    simulate_next: {
      type: ["object", "null"],
      additionalProperties: NUMBER,
      description: "Where one more simulation would help most.",
    },
    next_points: NEXT_POINTS,
    better_axes: arrayOf(
      BETTER_AXIS,
      "Conditions that the templates state and that would lower the error as axes, the best first.",
    ),
    ...REMARKS,
  },
  { counts: SCORES, total_counts: SCORES },
);

export const HEALTH = record({
  ...SOFTWARE,
  status: { ...TEXT, description: "`degraded` while the store cannot be reached; loaded grids are still served." },
  store: { type: "string", enum: ["up", "down"] },
});

export type CatalogueAnswer = AnswerOf<typeof CATALOGUE>;
export type GridAnswer = AnswerOf<typeof GRID_DETAILS>;
export type AxisAnswer = GridAnswer["axes"][number];
export type RevisionsAnswer = AnswerOf<typeof REVISIONS>;
export type ValidationAnswer = AnswerOf<typeof VALIDATION>;
export type HealthAnswer = AnswerOf<typeof HEALTH>;
/** The library writes these documents itself. */
export type WrittenGrid = [
  Fits<GridSummary, AnswerOf<typeof GRID_SUMMARY>>,
  Fits<GridDetails, GridAnswer>,
  Fits<Split<Validation>, Omit<ValidationAnswer, "software_version">>,
];
