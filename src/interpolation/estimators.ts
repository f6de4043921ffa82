// Estimators for a library user's own PDFs and tables, apart from any IRF class.
import { IrfError } from "../base/errors.js";
import { indices } from "../base/numbers.js";
import type { Warning } from "../base/warnings.js";
import { createPdfLayout, type Measure } from "../irf/pdf-layout.js";
import { blendPdfs, type NamedMethod } from "./blend.js";
import { domainFault, type GridAxis } from "./geometry/axes.js";
import { buildSpace, coincidentNodes, compareNodes, locate, type Extrapolation } from "./geometry/space.js";
import type { Weight } from "./geometry/weights.js";
import { linearValues } from "./methods/linear-values.js";
import { weighted } from "./methods/weighted.js";
import { packPdf } from "./sparse-pdf.js";

export interface EstimatorInput {
  axes: GridAxis[];
  /** For each node: its value on every axis, and its flat table. All tables have one length. */
  templates: { point: Record<string, number>; values: ArrayLike<number> }[];
}

export interface PdfEstimatorInput extends EstimatorInput {
  /** The bins + 1 edges. A template's `values` are densities, one PDF after another. */
  edges: ArrayLike<number>;
  /** "solid-angle" for densities per sr over radii in degrees. */
  measure?: Measure;
}

export interface TableEstimate {
  values: Float32Array;
  /** `node` counts the templates as they were given. */
  weights: Weight[];
  extrapolated: boolean;
  warnings: Warning[];
}

export type Estimator<M> = (
  point: Record<string, number>,
  options?: { method?: M; extrapolation?: Extrapolation },
) => TableEstimate;

function demand(holds: boolean, message: string): void {
  if (!holds) throw new IrfError("invalid-grid", message);
}

function createEstimator<M extends NamedMethod>(
  { axes, templates }: EstimatorInput,
  methods: readonly M[],
  blend: (weights: Weight[], method: M) => Pick<TableEstimate, "values" | "warnings">,
): Estimator<M> {
  demand(axes.length > 0 && templates.length > 0, "an estimator needs an axis and a template");
  const valuesOf = (point: Record<string, number>): number[] => axes.map(({ name }) => point[name]);
  const nodes = templates.map(({ point }) => valuesOf(point));
  templates.forEach(({ values }, index) => {
    const fault = axes.map((axis, k) => domainFault(axis, nodes[index][k])).find(Boolean);
    demand(!fault, `template ${index}: ${fault}`);
    demand(
      values.length === templates[0].values.length,
      `template ${index} has ${values.length} values, and template 0 has ${templates[0].values.length}`,
    );
    demand(Float32Array.from(values).every(Number.isFinite), `template ${index} has values that are not finite`);
  });
  const twice = coincidentNodes(axes, nodes).find((group) => group.length > 1);
  demand(!twice, `templates ${twice?.join(" and ")} are duplicate nodes`);
  const order = indices(nodes.length).sort((a, b) => compareNodes(nodes[a], nodes[b]));
  const space = buildSpace(
    axes,
    order.map((index) => nodes[index]),
  );
  return (point, { method = methods[0], extrapolation = "none" } = {}) => {
    if (!methods.includes(method))
      throw new IrfError("invalid-parameter", `method must be one of ${methods.join(", ")}`);
    if (extrapolation === "auto")
      throw new IrfError(
        "invalid-parameter",
        "extrapolation auto needs a grid of IRFs; use nearest, simplex or visible-edges",
      );
    const location = locate(space, valuesOf(point), extrapolation, method === "nearest");
    const weights = location.weights.map(({ node, weight }) => ({ node: order[node], weight }));
    return { ...blend(weights, method), weights, extrapolated: location.extrapolation !== "none" };
  };
}

/** Interpolate tables of parameters cell by cell. The default method is `linear`. */
export function createTableEstimator(input: EstimatorInput): Estimator<"linear" | "nearest"> {
  const tables = input.templates.map(({ values }) => Float32Array.from(values));
  return createEstimator(input, ["linear", "nearest"], (weights) => ({
    values: linearValues(weighted(tables, weights)),
    warnings: [],
  }));
}

/** Interpolate binned PDFs; each comes back normalised or empty. The default method is `quantile`. */
export function createPdfEstimator(input: PdfEstimatorInput): Estimator<NamedMethod> {
  const edges = Float64Array.from(input.edges);
  demand(
    edges.length > 1 && edges.every((edge, bin) => Number.isFinite(edge) && (bin === 0 || edge > edges[bin - 1])),
    "the edges must be finite and ascending",
  );
  const columns = (input.templates[0]?.values.length ?? 0) / (edges.length - 1);
  demand(Number.isInteger(columns), `the templates' length is no multiple of the ${edges.length - 1} bins`);
  const layout = createPdfLayout(edges, input.measure ?? "linear", 1, columns);
  const pdfs = input.templates.map(({ values }, index) => {
    const densities = Float32Array.from(values);
    demand(!densities.some((density) => density < 0), `template ${index} has negative densities`);
    return packPdf(densities, layout);
  });
  return createEstimator(input, ["quantile", "linear", "moment-morph", "nearest"], (weights, method) => {
    const { data, warnings } = blendPdfs({ layout, pdfs }, weights, method);
    return { values: data[0], warnings };
  });
}
