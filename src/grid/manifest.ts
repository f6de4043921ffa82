// grid.yaml: its shape and its checks. docs/grids.md describes each key.
import { IrfError, within } from "../base/errors.js";
import { closedObject, typedFileChecker, type Schema } from "../base/schema.js";
import { parseYaml } from "../base/yaml.js";
import { TRANSFORM_NAMES, type GridAxis } from "../interpolation/geometry/axes.js";
import { EXTRAPOLATIONS, type Extrapolation } from "../interpolation/geometry/space.js";
import { CLASSES, COMPONENTS, type Component } from "../irf/classes.js";
import { ANGLE_AXES } from "../irf/gadf/position.js";
import type { GeomagneticField, Site } from "../sky/site.js";

export const MANIFEST_NAMES = ["grid.yaml", "grid.yml", "grid.json"];
export const MAX_AXES = 6;
export const MAX_TEMPLATES = 10_000;

/** Query parameters of every route that takes a point, which an axis therefore cannot be named. */
const RESERVED_NAMES = [
  "format",
  "method",
  "extrapolation",
  "revision",
  "ra",
  "dec",
  "time",
  "start",
  "stop",
  "gti",
  "mjdrefi",
  "mjdreff",
  "timesys",
  "date_order",
  "pointing",
  "store",
  "obs_id",
  "radius",
  "range",
  "available",
  "step",
  "tolerance",
  "offset",
  "energy",
  "energy_min",
  "energy_max",
];

export interface TemplateEntry {
  file: string;
  /** Numbers, or strings with a unit. What is missing is read from the headers. */
  point?: Record<string, number | string>;
}

/** Runs of a registered data store that serve as templates. */
export interface RunsEntry {
  store: string;
  obs_ids: number[];
  /** For runs with several event types. */
  event_type?: string | number;
}

export interface Manifest {
  title?: string;
  description?: string;
  /** The templates come from a model, not from a real telescope. */
  synthetic?: boolean;
  site?: Site;
  geomagnetic?: GeomagneticField;
  axes: GridAxis[];
  /** Without it and without `runs`, every FITS file of the folder. */
  templates?: TemplateEntry[];
  runs?: RunsEntry[];
  hdus?: Partial<Record<Component, string>>;
  components?: Component[];
  fill_values?: Partial<Record<Component, number>>;
  rebin?: boolean;
  /** False: a PSF or EDISP that holds less than 1 keeps its integral. */
  normalise?: boolean;
  /** For requests that name none. Default: none. */
  extrapolation?: Extrapolation;
}

const between = (minimum: number, maximum: number): Schema => ({ type: "number", minimum, maximum });
const perComponent = (components: readonly string[], value: Schema): Schema =>
  closedObject(Object.fromEntries(components.map((component) => [component, value])));
const CUT_COMPONENTS = Object.values(CLASSES).flatMap(({ kind, component }) => (kind === "cut" ? [component] : []));

export const SITE_SCHEMA = closedObject(
  { latitude: between(-90, 90), longitude: between(-180, 360), height: between(-500, 9000) },
  ["latitude", "longitude"],
);

const AXIS_SCHEMA = closedObject(
  {
    name: {
      type: "string",
      pattern: "^[A-Za-z][A-Za-z0-9_.-]{0,39}$",
      "x-rule": "must be a letter, then at most 39 letters, digits, _, - or .",
    },
    transform: { enum: TRANSFORM_NAMES },
    period: { type: "number", exclusiveMinimum: 0 },
    unit: { type: "string", maxLength: 40 },
    max_extrapolation: { type: "number", minimum: 0 },
  },
  ["name"],
);

const TEMPLATE_SCHEMA = closedObject(
  {
    file: { type: "string", minLength: 1 },
    point: {
      type: "object",
      additionalProperties: {
        type: ["number", "string"],
        "x-rule": "must be a number, with a point for decimals, or a number and its unit",
      },
    },
  },
  ["file"],
);

export const STORE_NAME = /^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$/;

const RUNS_SCHEMA = closedObject(
  {
    store: { type: "string", pattern: STORE_NAME.source, "x-rule": "must be a data store's name" },
    obs_ids: { type: "array", minItems: 1, maxItems: MAX_TEMPLATES, items: { type: "integer" } },
    event_type: { type: ["string", "integer"] },
  },
  ["store", "obs_ids"],
);

const checkShape = typedFileChecker<Manifest & { normalize?: boolean }>(
  closedObject(
    {
      title: { type: "string", maxLength: 500 },
      description: { type: "string", maxLength: 10_000 },
      synthetic: { type: "boolean" },
      site: SITE_SCHEMA,
      geomagnetic: closedObject({ declination: between(-180, 180), inclination: between(-90, 90) }, [
        "declination",
        "inclination",
      ]),
      axes: { type: "array", minItems: 1, maxItems: MAX_AXES, items: AXIS_SCHEMA },
      templates: { type: "array", minItems: 1, maxItems: MAX_TEMPLATES, items: TEMPLATE_SCHEMA },
      runs: { type: "array", minItems: 1, items: RUNS_SCHEMA },
      hdus: perComponent(COMPONENTS, { type: "string" }),
      components: { type: "array", minItems: 1, items: { enum: COMPONENTS } },
      fill_values: perComponent(CUT_COMPONENTS, { type: "number" }),
      rebin: { type: "boolean" },
      normalise: { type: "boolean" },
      normalize: { type: "boolean" },
      extrapolation: { enum: EXTRAPOLATIONS },
    },
    ["axes"],
  ),
  "invalid-grid",
);

export function axisUnit(axis: GridAxis): string {
  const angular = ANGLE_AXES.includes(axis.name) || ["cos", "sin", "sec"].includes(axis.transform ?? "");
  return angular ? "deg" : (axis.unit ?? "");
}

function axisFault(axis: GridAxis, all: GridAxis[]): string | undefined {
  const lower = axis.name.toLowerCase();
  if (RESERVED_NAMES.includes(axis.name)) return "has the name of a query parameter; choose another";
  if (axis.name in Object.prototype) return "has a name that JavaScript objects reserve; choose another";
  if (all.filter(({ name }) => name.toLowerCase() === lower).length > 1) return "is listed twice";
  if (lower !== axis.name && ANGLE_AXES.includes(lower))
    return `must be written "${lower}" to be treated as that angle`;
  if (axis.period && (axis.transform ?? "identity") !== "identity")
    return "has both a period and a transform; keep one";
  if (axis.unit && axis.unit !== axisUnit(axis)) return `is an angle, so its unit is deg, not ${axis.unit}`;
  return undefined;
}

/** Check plain data as a manifest. */
export function checkManifest(data: unknown): Manifest {
  const { normalize, ...manifest } = checkShape(data);
  if (normalize !== undefined && (manifest.normalise ??= normalize) !== normalize)
    throw new IrfError("invalid-grid", "`normalise` and `normalize` are one key, and contradict each other");
  for (const axis of manifest.axes) {
    const fault = axisFault(axis, manifest.axes);
    if (fault) throw new IrfError("invalid-grid", `the axis "${axis.name}" ${fault}`);
  }
  if (manifest.axes.filter(({ period }) => period).length > 2)
    throw new IrfError("invalid-grid", "at most two axes can be periodic");
  const count = (manifest.templates?.length ?? 0) + runTemplates(manifest).length;
  if (count > MAX_TEMPLATES)
    throw new IrfError("too-large", `there are ${count} templates; the limit is ${MAX_TEMPLATES}`);
  return manifest;
}

/** The runs that a manifest takes templates from, each with the name that stands for its file. */
export function runTemplates({
  runs = [],
}: Manifest): { store: string; obsId: number; eventType?: string; file: string }[] {
  return runs.flatMap(({ store, obs_ids: ids, event_type: type }) =>
    ids.map((obsId) => ({
      store,
      obsId,
      eventType: type?.toString(),
      file: [store, obsId, type ?? []].flat().join(":"),
    })),
  );
}

export function parseManifest(bytes: Uint8Array, name = MANIFEST_NAMES[0]): Manifest {
  return within(name, () => checkManifest(parseYaml(bytes)));
}

export function isManifestName(name: string): boolean {
  return MANIFEST_NAMES.includes(name.toLowerCase());
}
