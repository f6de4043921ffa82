// A component at every combination of given positions.
import ndarray, { type NdArray } from "ndarray";
import { IrfError } from "../../base/errors.js";
import type { Warning } from "../../base/warnings.js";
import { axisCenters, axisFromEdges, isEnergy, type Axis, type AxisName } from "../axis.js";
import { CLASSES } from "../classes.js";
import type { Irf } from "../irf.js";
import { DEFAULT_RAD_EDGES } from "../psf-models.js";
import { requireThat } from "./checks.js";
import { offsetAxisOf, outsideWarnings } from "./coverage.js";
import { LOOKUPS, valueAt, type Lookup } from "./value.js";
import { areaCurve } from "./area.js";
import { backgroundCurve, placesAt } from "./rate.js";

/** In TeV and deg. `energy` is true or reconstructed, as the component has it. An axis left out gives its centres. */
export type Positions = Partial<Record<Exclude<AxisName, "energy_true">, readonly number[]>>;

export interface Evaluation {
  axes: { name: AxisName; values: number[] }[];
  unit: string;
  /** Indexed in the order of `axes`. NaN outside the table, 0 in an empty bin, infinity where there is no cut. */
  values: NdArray<Float32Array>;
  /** Names every position that is outside. */
  warnings: Warning[];
}

const MAX_EVALUATIONS = 250_000;

const keyOf = (axis: Axis): keyof Positions => (axis.name === "energy_true" ? "energy" : axis.name);

/** A parametric PSF is a function of the radius too, and a BKG_3D can be asked by offset. */
function inputAxes(irf: Irf, positions: Positions): Axis[] {
  if (CLASSES[irf.class].kind === "psf-parameters") return [...irf.axes, axisFromEdges("rad", [0, 180])];
  return irf.class === "BKG_3D" && positions.offset ? [irf.axes[0], offsetAxisOf(irf)] : irf.axes;
}

function checkPositions(irf: Irf, axes: Axis[], positions: Positions): void {
  for (const [name, values] of Object.entries(positions)) {
    if (values === undefined) continue;
    const axis = axes.find((candidate) => keyOf(candidate) === name);
    const choices =
      irf.class === "BKG_3D" ? "energy and either offset or fov_lon, fov_lat" : axes.map(keyOf).join(", ");
    requireThat(axis !== undefined, `a ${irf.class} cannot be evaluated by ${name}; it takes ${choices}`);
    requireThat(values.every(Number.isFinite), `${name} must hold finite numbers`);
    requireThat(!isEnergy(axis) || values.every((value) => value > 0), "energy must be above 0");
    requireThat(name.startsWith("fov") || values.every((value) => value >= 0), `${name} must be 0 or more`);
  }
}

export function evaluateIrf(irf: Irf, positions: Positions = {}, lookup: Lookup = "linear"): Evaluation {
  requireThat(LOOKUPS.includes(lookup), `lookup must be one of ${LOOKUPS.join(", ")}`);
  const inputs = inputAxes(irf, positions);
  checkPositions(irf, inputs, positions);
  const usual = (axis: Axis): Float64Array =>
    axisCenters(irf.axes.includes(axis) ? axis : axisFromEdges("rad", DEFAULT_RAD_EDGES));
  const axes = inputs.map((axis) => ({ name: axis.name, values: [...(positions[keyOf(axis)] ?? usual(axis))] }));
  const shape = axes.map(({ values }) => values.length);
  const size = shape.reduce((product, length) => product * length);
  if (size > MAX_EVALUATIONS) {
    const sizes = inputs.map((axis, k) => `${shape[k]} ${keyOf(axis)}`).join(" × ");
    throw new IrfError(
      "too-large",
      `that is ${size} values (${sizes}); the limit is ${MAX_EVALUATIONS}, so give fewer`,
    );
  }

  const data = new Float32Array(size);
  const byOffset = inputs.length < irf.axes.length;
  const [first, second, third = [0]] = axes.map(({ values }) => values);
  /** Areas and rates are read as a curve for each place. */
  const curveAt = (b: number, c: number): number[] => {
    if (irf.class === "AEFF_2D" && lookup === "linear") return areaCurve(irf, first, b);
    if (CLASSES[irf.class].kind !== "rate") return first.map((a) => valueAt(irf, [a, b, c], lookup));
    const curve = backgroundCurve(irf, byOffset ? placesAt(irf, b) : [[b, c]], lookup === "nearest");
    return first.map(curve);
  };
  const places = second.length * third.length;
  for (let place = 0; place < places; place++) {
    const curve = curveAt(second[Math.floor(place / third.length)], third[place % third.length]);
    curve.forEach((value, at) => (data[at * places + place] = value));
  }
  const { component, columns } = CLASSES[irf.class];
  return {
    axes,
    unit: component === "psf" ? "sr-1" : columns[0].unit,
    values: ndarray(data, shape),
    warnings: inputs.flatMap((axis, k) => outsideWarnings(irf, axis, axes[k].values, "no values there")),
  };
}
