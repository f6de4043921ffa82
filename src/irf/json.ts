import { Float32Table } from "../base/json-writer.js";
import { AXIS_UNITS, axisCenters, axisEdges, hasNodes, type Axis, type AxisName } from "./axis.js";
import { CLASSES, type Component, type IrfClass } from "./classes.js";
import { shapeOf, valuesOf, type Irf, type IrfFrame, type Keywords } from "./irf.js";

type AxisJson = { name: AxisName; unit: string; kind: "nodes" | "bins"; edges: number[]; centers: number[] };
type ColumnJson = { unit: string; values: Float32Table };
export type FrameJson = {
  component: Component;
  class: IrfClass;
  point_like: boolean;
  keywords: Keywords;
  shape: number[];
  axes: AxisJson[];
};

/** Nine digits tell all float32 numbers apart; fewer are used where they read back the same. */
function short(value: number): number {
  if (Math.fround(value) !== value) return value;
  for (const digits of [6, 7, 8])
    if (Math.fround(Number(value.toPrecision(digits))) === value) return Number(value.toPrecision(digits));
  return Number(value.toPrecision(9));
}

// A grid's axes are the same objects in every answer.
const axisDocuments = new WeakMap<Axis, AxisJson>();

function axisJson(axis: Axis): AxisJson {
  const document: AxisJson = axisDocuments.get(axis) ?? {
    name: axis.name,
    unit: AXIS_UNITS[axis.name],
    kind: hasNodes(axis) ? "nodes" : "bins",
    edges: Array.from(axisEdges(axis), short),
    centers: Array.from(axisCenters(axis), (center) => short(Math.fround(center))),
  };
  axisDocuments.set(axis, document);
  return document;
}

/** What describes a component, without its values. */
export function frameJson(frame: IrfFrame): FrameJson {
  const { component } = CLASSES[frame.class];
  return {
    component,
    class: frame.class,
    point_like: frame.pointLike,
    keywords: frame.keywords,
    shape: shapeOf(frame.axes),
    axes: frame.axes.map(axisJson),
  };
}

/** A component for `writeJson`: `unit` and `values`, or for a parametric PSF those two under each of `parameters`. */
export function irfJson(irf: Irf): FrameJson & (ColumnJson | { parameters: Record<string, ColumnJson> }) {
  const columns = CLASSES[irf.class].columns.map(
    ({ name, unit }, index) => [name.toLowerCase(), { unit, values: new Float32Table(valuesOf(irf, index)) }] as const,
  );
  return { ...frameJson(irf), ...(columns.length === 1 ? columns[0][1] : { parameters: Object.fromEntries(columns) }) };
}
