// What the routes' schemas cannot say to OpenAPI by themselves, and the document of one grid.
import { BINARY } from "../api/schema.js";
import type { Schema } from "../base/schema.js";
import type { Grid } from "../grid/grid.js";
import { axisUnit } from "../grid/manifest.js";
import { pointNames } from "../grid/point.js";
import { ANGLE_AXES } from "../irf/gadf/position.js";
import { USUAL_AXES } from "./point-query.js";

export interface Parameter {
  name: string;
  in: string;
  description?: string;
  required?: boolean;
  style?: unknown;
  explode?: unknown;
  schema: Schema;
}

interface Body {
  content?: Record<string, { schema?: Schema }>;
}

export interface Operation {
  operationId?: string;
  summary?: string;
  parameters?: Parameter[];
  requestBody?: Body;
  responses?: Record<string, Body>;
}

export interface ApiDocument {
  info: { title: string };
  paths: Record<string, Record<string, Operation>>;
}

const GRID_PATH = "/v1/grids/{grid}";
/** A target's position decides the angles of these. */
const ALONG_TRACKS = /\/(track|plan|intervals)$/;

const FREE_AXES: Parameter = {
  name: "axes",
  in: "query",
  description:
    "Any axis of the grid is a parameter under its own name, such as `gh_eff=0.7`. The grid's own document declares them.",
  style: "form",
  explode: true,
  schema: { type: "object", additionalProperties: { type: "number" } },
};

/** Generators know a file only by this type. */
function declareBytes({ content }: Body = {}): void {
  const schemas = Object.values(content ?? {}).map(({ schema }) => schema);
  if (content && schemas.length && schemas.every((schema) => schema?.format === BINARY.format))
    content["application/octet-stream"] = { schema: BINARY };
}

/** In place. */
export function completeOperation(operation: Operation, takesAxes: boolean): void {
  for (const parameter of operation.parameters ?? []) {
    const { style, explode, ...schema }: Record<string, unknown> = parameter.schema;
    Object.assign(parameter, { schema }, style === undefined ? {} : { style, explode });
  }
  if (takesAxes) operation.parameters?.push(FREE_AXES);
  declareBytes(operation.requestBody);
  declareBytes(operation.responses?.[200]);
}

function axisParameters(grid: Grid): Parameter[] {
  return pointNames(grid).map((name) => {
    const axis = grid.space.axes.find((each) => each.name === name);
    const unit = axis ? axisUnit(axis) : "deg";
    const description = `${axis ? "An axis of the grid" : "It chooses between the grid's nodes"}${unit && `, in ${unit}`}.`;
    return { name, in: "query", description, schema: { type: "number", ...(unit && { "x-unit": unit }) } };
  });
}

/** The routes about this grid, with its ID in their paths and its axes among their parameters. */
export function gridDocument(document: ApiDocument, grid: Grid): ApiDocument {
  const axes = axisParameters(grid);
  const forGrid = (path: string, { parameters = [], ...operation }: Operation): Operation => {
    const takesAxes = parameters.some(({ name }) => name === FREE_AXES.name);
    const own = axes.filter(({ name }) => takesAxes && !(ALONG_TRACKS.test(path) && ANGLE_AXES.includes(name)));
    const isUsual = (name: string): boolean =>
      name in USUAL_AXES && !(name === "alt" && own.some((axis) => axis.name === "zenith"));
    const kept = parameters.filter(
      ({ name }) =>
        name !== "grid" && name !== FREE_AXES.name && !isUsual(name) && !own.some((axis) => axis.name === name),
    );
    return { ...operation, parameters: [...own, ...kept] };
  };
  const paths = Object.entries(document.paths)
    .filter(([path]) => path.startsWith(GRID_PATH))
    .map(([path, operations]): [string, Record<string, Operation>] => [
      `/v1/grids/${encodeURIComponent(grid.id)}${path.slice(GRID_PATH.length)}`,
      Object.fromEntries(Object.entries(operations).map(([method, operation]) => [method, forGrid(path, operation)])),
    ]);
  return { ...document, info: { ...document.info, title: `irfserve ${grid.id}` }, paths: Object.fromEntries(paths) };
}
