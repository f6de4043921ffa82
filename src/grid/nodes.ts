// From template files and their manifest entries to nodes in a fixed order.
import { IrfError, within } from "../base/errors.js";
import { nearlyEqual, RADIANS_PER_DEGREE, wrap } from "../base/numbers.js";
import { domainFault, transformOf, type GridAxis } from "../interpolation/geometry/axes.js";
import { closeEarlier } from "../interpolation/geometry/close-pairs.js";
import { coincidentNodes, compareNodes, spanFault } from "../interpolation/geometry/space.js";
import { COMPONENTS, type Component } from "../irf/classes.js";
import { ANGLE_AXES, readCondition, type Point } from "../irf/gadf/position.js";
import { parseQuantity } from "../irf/units.js";
import type { Grid } from "./grid.js";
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
/** lstchain takes nodes for one if cos(zenith) and sin(b_delta) agree to three decimals. */
const NEAR_TWIN_RESOLUTION = 1e-3;
/** In degrees. Where cosine and sine are flat, three decimals alone would join nodes that are degrees apart. */
const NEAR_TWIN_ANGLE = 0.5;
/** In degrees. */
const LEAST_TWIN_SEPARATION = 1;

/** Angles that are worked out from a pointing are rounded to about this, in degrees. */
const OWN_PLACE = 1e-4;

export function azimuthSeparation(a: number, b: number): number {
  return Math.abs(wrap(a - b + 180, 360) - 180);
}

export function valuesOn(axes: readonly GridAxis[], point: Point): number[] {
  return axes.map(({ name }) => point[name]);
}

/** Where a point lies among the positions. Twins share the first one's place, so another twin's own values are moved there. */
export function placeOf(
  { space, positions, nodes }: Pick<Grid, "space" | "positions" | "nodes">,
  point: Point,
): number[] {
  const isHere = (node: number): boolean =>
    space.axes.every(({ name }) =>
      ANGLE_AXES.includes(name)
        ? Math.abs(nodes[node].point[name] - point[name]) <= OWN_PLACE
        : nodes[node].point[name] === point[name],
    );
  const position =
    positions.length < nodes.length ? positions.findIndex((twins) => twins.length > 1 && twins.some(isHere)) : -1;
  return position < 0 ? valuesOn(space.axes, point) : space.nodes[position];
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

function nearlyCoincide(axis: GridAxis, a: number, b: number): boolean {
  if (axis.name !== "zenith" && axis.name !== "b_delta") return nearlyEqual(a, b);
  const project = axis.name === "zenith" ? Math.cos : Math.sin;
  const apart = Math.abs(project(a * RADIANS_PER_DEGREE) - project(b * RADIANS_PER_DEGREE));
  // The sine also joins an angle with its supplement.
  const folded = axis.name === "b_delta" && transformOf(axis) === "sin";
  return apart <= NEAR_TWIN_RESOLUTION && (folded || Math.abs(a - b) <= NEAR_TWIN_ANGLE);
}

/** Join positions that nearly coincide and differ in azimuth, unless too few would be left to interpolate between. */
function joinNearTwins(positions: PlacedNode[][], axes: GridAxis[]): PlacedNode[][] {
  if (axes.some(({ name }) => name === "azimuth") || !positions.flat().every(({ point }) => "azimuth" in point))
    return positions;
  const areTwins = ({ point: a }: PlacedNode, { point: b }: PlacedNode): boolean =>
    axes.every((axis) => nearlyCoincide(axis, a[axis.name], b[axis.name])) &&
    azimuthSeparation(a.azimuth, b.azimuth) >= LEAST_TWIN_SEPARATION;
  // Zenith and b_delta are sieved by angle and by sine; `areTwins` decides among the few that are left.
  const sieved = axes.filter(({ name }) => name === "zenith" || name === "b_delta");
  if (!sieved.length) return positions;
  const earlier = closeEarlier(
    positions.map(([{ point }]) =>
      sieved.map(({ name }) => (name === "zenith" ? point.zenith : Math.sin(point.b_delta * RADIANS_PER_DEGREE))),
    ),
    sieved.map(() => false),
    sieved.map(({ name }) => (name === "zenith" ? NEAR_TWIN_ANGLE : NEAR_TWIN_RESOLUTION)),
  );
  const groups = positions.map((nodes) => [...nodes]);
  positions.forEach((nodes, position) => {
    const first = earlier[position].find(
      (other) => groups[other].length && groups[other].every((twin) => nodes.every((node) => areTwins(node, twin))),
    );
    if (first !== undefined) groups[first].push(...groups[position].splice(0));
  });
  const joined = groups.filter((nodes) => nodes.length);
  if (joined.length === positions.length) return positions;
  const places = joined.map(([{ point }]) => valuesOn(axes, point));
  return joined.length > 1 && !spanFault(axes, places) ? joined : positions;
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
  const positions = groups.map((group) => nodesAtPosition(group.map((index) => sorted[index])));
  return joinNearTwins(positions, axes);
}
