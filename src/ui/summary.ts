// An estimate in words and figures: how it was made, what to beware of, and its headline values.
import type { Point, Template } from "../api/common.js";
import type { GridAnswer as Grid } from "../api/grids.js";
import type { Problem } from "./api.js";
import { bar, button, html } from "./dom.js";
import { cutValues, JUST_ABOVE, referenceEnergy, type CutSlice, type Estimate } from "./estimate.js";
import { counted, formatPercent, formatPoint, formatThreshold, isBound, withUnit } from "./format.js";
import { centreOf } from "./map/geometry.js";
import { figure, notice, problemNotice } from "./notice.js";
import { drawableEdges } from "./plots/axes.js";
import { offeredExtrapolation, offsetRange, type Change, type Place, type State } from "./state.js";

export function statusNotice(grid: Grid, { methods: [{ reference }], area }: Estimate): HTMLElement {
  const { point, templates, method, extrapolated, extrapolation } = reference;
  const where = formatPoint(grid, point);
  const standIn = area && area.method !== method ? `; the area by ${area.method}` : "";
  const source = counted(templates.length, "template") + standIn;
  if (extrapolated) {
    const error = (area?.expected_error ?? null) === null ? " Its error is unknown." : "";
    const text = `${where} is outside the grid: continued by ${extrapolation} from ${source}.${error}`;
    return notice("warning", "Extrapolated:", text);
  }
  if (templates.length > 1) return notice("calm", "Interpolated", `at ${where}, by ${method}, from ${source}.`);
  const [{ point: node }] = templates;
  if (formatPoint(grid, node) === where) return notice("calm", "On a node:", `this is the template at ${where}.`);
  return notice("calm", "One template,", `at ${formatPoint(grid, node)}, stands for ${where}.`);
}

export function refusalNotice(grid: Grid, problem: Problem, state: Place, change: Change): HTMLElement {
  if (problem.code !== "outside-grid") return problemNotice(problem, () => change({}));
  const [low, high] = offsetRange(grid);
  const inside: Partial<State> =
    state.offset < low || state.offset > high
      ? { offset: state.offset < low ? low : high }
      : { point: { ...state.point, ...centreOf(grid) } };
  return notice(
    "error",
    `${problem.title}:`,
    problem.message,
    !!inside.point &&
      state.extrapolation === "none" &&
      button("Extrapolate", () => change({ extrapolation: offeredExtrapolation(grid) })),
    button("Back inside", () => change(inside)),
  );
}

/** As a cut is applied and drawn: the value of the bin that holds `energy`. */
function cutAt(slice: CutSlice | undefined, energy: number): number | null | undefined {
  return slice && cutValues(slice)[drawableEdges(slice.axes[0]).findLastIndex((edge) => edge <= JUST_ABOVE * energy)];
}

function errorRemark(area: Estimate["area"]): string {
  if (area?.expected_error !== null) return "of the area, on average";
  return area.extrapolated && area.extrapolation !== "auto" ? "unknown out here" : "grid too small to tell";
}

export function readouts(grid: Grid, estimate?: Estimate): HTMLElement[] {
  const { reference, cuts } = estimate?.methods[0] ?? {};
  const area = estimate?.area;
  const energy = referenceEnergy(grid);
  const at = `at ${energy} TeV`;
  const figures = [
    [
      "aeff",
      "Threshold",
      isBound(reference) ? "a bound: the table ends there" : "peak of a Crab-like rate",
      formatThreshold(reference),
    ],
    ["aeff", "Effective area", at, withUnit(reference?.aeff[0], "m²")],
    ["psf", "PSF, 68%", at, withUnit(reference?.psf_r68[0], "deg")],
    ["rad_max", "Directional cut", at, withUnit(cutAt(cuts?.rad_max, energy), "deg")],
    ["edisp", "Energy resolution", at, formatPercent(reference?.energy_resolution[0] ?? null)],
    ["aeff", "Expected error", errorRemark(area), formatPercent(area?.expected_error ?? null, 2)],
  ];
  return figures
    .filter(([component]) => component in grid.tables)
    .map(([, name, remark, value]) => figure(name, value, remark));
}

export function templateRows(grid: Grid, templates: Template[], goTo: (point: Point) => void): HTMLElement[] {
  return templates.map(({ file, point, weight }) =>
    html(
      "li",
      { class: weight < 0 ? "negative" : undefined },
      button(formatPoint(grid, point), () => goTo(point), { class: "link", title: "Go to this node" }),
      html("b", {}, formatPercent(weight)),
      html("small", { title: file }, file),
      bar(weight),
    ),
  );
}
