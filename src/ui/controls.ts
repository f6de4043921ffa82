// The point and the options, as fields and sliders.
import type { GridAnswer as Grid, AxisAnswer as GridAxis } from "../api/grids.js";
import { html, labelled, select, setAttributes } from "./dom.js";
import { numberField } from "./fields.js";
import { clamp, extentOf, folded, reachOf, tidy } from "./map/geometry.js";
import { offsetRange, takesAzimuth, type Change, type State } from "./state.js";

export interface Control {
  element: HTMLElement;
  show(state: State): void;
}

function row(name: string, unit: string, input: HTMLInputElement, slider?: HTMLElement): HTMLElement {
  input.setAttribute("aria-label", name);
  return html("div", { class: "row" }, html("span", {}, name), slider ?? html("span"), input, html("small", {}, unit));
}

/** The slider spans the nodes' `extent`, or `reach` while the page extrapolates. */
function sliderRow(
  axis: GridAxis,
  { extent, reach = extent }: { extent: [number, number]; reach?: [number, number] },
  read: (state: State) => number,
  write: (value: number) => void,
): Control {
  let span = extent;
  const field = numberField(write);
  const slider = html("input", { type: "range", step: "any", disabled: extent[0] >= extent[1] });
  slider.setAttribute("aria-label", `${axis.name} slider`);
  slider.addEventListener("input", () => {
    const value = slider.valueAsNumber;
    write(span.includes(value) ? value : clamp(tidy(axis, value, extent), span));
  });
  return {
    element: row(axis.name, axis.unit, field.input, slider),
    show(state) {
      span = state.extrapolation === "none" ? extent : reach;
      const [min, max] = span;
      setAttributes(slider, { min, max });
      extent.forEach((end, side) =>
        slider.style.setProperty(side ? "--to" : "--from", String((end - min) / (max - min) || side)),
      );
      field.show(read(state));
      slider.valueAsNumber = folded(axis, read(state)) || 0;
    },
  };
}

function twinRow(current: () => State, change: Change): Control {
  const clear = (): void =>
    change({ point: Object.fromEntries(Object.entries(current().point).filter(([name]) => name !== "azimuth")) });
  const field = numberField((azimuth) => change({ point: { ...current().point, azimuth } }), {
    empty: { placeholder: "any", clear },
  });
  field.input.title = "Not an axis: it chooses between twin nodes, which are otherwise averaged";
  return { element: row("azimuth", "deg", field.input), show: ({ point }) => field.show(point.azimuth) };
}

export function pointControls(grid: Grid, current: () => State, change: Change): Control[] {
  const [min, max] = offsetRange(grid);
  return [
    ...grid.axes.map((axis) =>
      sliderRow(
        axis,
        { extent: extentOf(grid, axis), reach: reachOf(grid, axis) },
        ({ point }) => point[axis.name],
        (value) => change({ point: { ...current().point, [axis.name]: value } }),
      ),
    ),
    ...(takesAzimuth(grid) ? [twinRow(current, change)] : []),
    sliderRow(
      { name: "offset", unit: "deg", transform: "identity", min, max },
      { extent: [min, max] },
      ({ offset }) => offset,
      (offset) => change({ offset }),
    ),
  ];
}

export function methodControls(grid: Grid, change: Change): Control {
  const method = select(grid.methods, (value) => change({ method: value }));
  const extrapolation = select(grid.extrapolations, (value) => change({ extrapolation: value }));
  const boxes = grid.methods.map((value) => html("input", { type: "checkbox", value }));
  const overlay = html(
    "fieldset",
    { class: "chips" },
    html("legend", {}, "Overlay"),
    ...boxes.map((box) => html("label", { "data-colour": box.value }, box, box.value)),
  );
  overlay.addEventListener("change", () =>
    change({ compare: boxes.filter((box) => box.checked && !box.disabled).map((box) => box.value) }),
  );
  const selects = html("div", { class: "pair" }, labelled("Method", method), labelled("Extrapolation", extrapolation));
  return {
    element: html("div", {}, selects, overlay),
    show(state) {
      method.value = state.method;
      extrapolation.value = state.extrapolation;
      for (const box of boxes) {
        box.disabled = box.value === state.method;
        box.checked = box.disabled || state.compare.includes(box.value);
      }
    },
  };
}
