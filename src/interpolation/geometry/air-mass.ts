// The axis that stands for the zenith angle, by any of its names, and the air mass along it.
import { fromCoordinate, toCoordinate, type GridAxis, type Transform } from "./axes.js";

export interface ZenithAxis {
  index: number;
  /** With the transform that turns its values into air masses. */
  axis: GridAxis;
  /** Whether `auto` interpolates in air mass there. A manifest that states another transform switches that off. */
  followed: boolean;
}

const ANGLE = "[-_.]?(z|zd|za|ze|zen|zenith|zenith[-_.]?(angle|distance)|theta)([-_.]pnt)?";
const NAMES: [RegExp, Transform][] = [
  [/^zenith$/, "sec"],
  [new RegExp(`^(cos${ANGLE}|sin[-_.]?(alt|altitude|el|elevation))$`, "i"), "reciprocal"],
  [new RegExp(`^(sec${ANGLE}|air[-_.]?mass)$`, "i"), "identity"],
];

export function airMassOf({ axis }: ZenithAxis, value: number): number {
  return toCoordinate(axis, value);
}

export function valueAtAirMass({ axis }: ZenithAxis, airMass: number): number {
  return fromCoordinate(axis, Math.max(airMass, 1));
}

/** Whether a value belongs to a direction above the horizon. */
export function isAboveHorizon(zenith: ZenithAxis, value: number): boolean {
  const airMass = airMassOf(zenith, value);
  return airMass >= 1 - 1e-6 && airMass < Infinity;
}

/** An axis whose nodes' values do not fit its name is an ordinary one. */
export function findZenithAxis(axes: readonly GridAxis[], nodes: readonly number[][]): ZenithAxis | undefined {
  return NAMES.flatMap(([name, transform]) =>
    axes.flatMap((axis, index) => {
      if (axis.period || !name.test(axis.name)) return [];
      const zenith = { index, axis: { ...axis, transform }, followed: (axis.transform ?? transform) === transform };
      return nodes.every((node) => isAboveHorizon(zenith, node[index])) ? [zenith] : [];
    }),
  ).at(0);
}
