// From template files and their manifest entries to nodes in a fixed order.
import { IrfError, within } from "../base/errors.js";
import { wrap } from "../base/numbers.js";
import { domainFault, type GridAxis } from "../interpolation/geometry/axes.js";
import { coincidentNodes, compareNodes } from "../interpolation/geometry/space.js";
import { COMPONENTS, type Component } from "../irf/classes.js";
import { readCondition, type Point } from "../irf/gadf/position.js";
import { parseQuantity } from "../irf/units.js";
import { axisUnit, type TemplateEntry } from "./manifest.js";
import type { TemplateFile } from "./template-file.js";

export interface PlacedFile {
  file: TemplateFile;
  /** Every axis, and `azimuth` where it can tell twins apart. */
  point: Point;
}

export interface PlacedNode {
  point: Point;
  /** Several where each component has its own file. */
  files: TemplateFile[];
}

/** Headers round their angles, so twins' zenith and b_delta agree only to this share of the range. */
const TWIN_RESOLUTION = 1e-4;
/** In degrees. */
const LEAST_TWIN_SEPARATION = 1;

export function azimuthSeparation(a: number, b: number): number {
  return Math.abs(wrap(a - b + 180, 360) - 180);
}

export function valuesOn(axes: readonly GridAxis[], point: Point): number[] {
  return axes.map(({ name }) => point[name]);
}

export function describePoint(point: Point): string {
  return Object.entries(point)
    .map(([name, value]) => `${name}=${value}`)
    .join(", ");
}

export function placeFile(file: TemplateFile, entry: TemplateEntry, axes: GridAxis[]): PlacedFile {
  return within(file.name, () => {
    const names = axes.map(({ name }) => name);
    const stated = entry.point ?? {};
    const unknown = Object.keys(stated).find((name) => !names.includes(name) && name !== "azimuth");
    if (unknown !== undefined)
      throw new IrfError("invalid-grid", `its point has "${unknown}", but the axes are ${names.join(", ")}`);
    const twinnable = !names.includes("azimuth") && (names.includes("b_delta") || "azimuth" in stated);
    const point: Point = {};
    for (const axis of twinnable ? [...axes, { name: "azimuth" }] : axes) {
      const given = axis.name in stated ? stated[axis.name] : readCondition(file.hdus, axis.name);
      const value = typeof given === "string" ? within(axis.name, () => parseQuantity(given, axisUnit(axis))) : given;
      if (value === undefined && !axes.includes(axis)) continue;
      if (value === undefined)
        throw new IrfError("invalid-grid", `no header gives its ${axis.name}; state it under \`point\` in grid.yaml`);
      const fault = domainFault(axis, value);
      if (fault) throw new IrfError("invalid-grid", fault);
      point[axis.name] = value;
    }
    return { file, point };
  });
}

function sharedComponent(a: TemplateFile, b: TemplateFile): Component | undefined {
  return COMPONENTS.find((component) => a.templates[component] && b.templates[component]);
}

/** Sort the files at one place into twins, and join those that hold different components. */
function nodesAtPosition(placed: PlacedFile[]): PlacedNode[] {
  const nodes: PlacedNode[] = [];
  for (const { file, point } of placed) {
    const node = nodes.find(
      (other) => !(azimuthSeparation(other.point.azimuth, point.azimuth) >= LEAST_TWIN_SEPARATION),
    );
    const rival = node?.files.find((other) => sharedComponent(other, file));
    if (rival) {
      throw new IrfError(
        "invalid-grid",
        `${rival.name} and ${file.name} are duplicate nodes: both hold ${sharedComponent(rival, file)} at ${describePoint(point)}; remove one, or add an axis in which they differ`,
      );
    }
    if (node) node.files.push(file);
    else nodes.push({ point, files: [file] });
  }
  return nodes;
}

/** The distinct positions of a grid, each with its one node or its twins. The order of `placed` does not matter. */
export function groupPositions(placed: PlacedFile[], axes: GridAxis[]): PlacedNode[][] {
  const key = ({ point }: PlacedFile): number[] => [...valuesOn(axes, point), point.azimuth ?? 0];
  const sorted = placed.toSorted((a, b) => compareNodes(key(a), key(b)) || (a.file.name < b.file.name ? -1 : 1));
  const resolution = axes.some(({ name }) => name === "b_delta") ? TWIN_RESOLUTION : undefined;
  const groups = coincidentNodes(
    axes,
    sorted.map(({ point }) => valuesOn(axes, point)),
    resolution,
  );
  return groups.map((group) => nodesAtPosition(group.map((index) => sorted[index])));
}
