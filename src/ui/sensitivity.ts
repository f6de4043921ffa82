// What can be seen at the point: the sensitivity curve, a source against it, and the time to its detection.
import type { GridAnswer as Grid } from "../api/grids.js";
import type { DetectionAnswer as Detection, SensitivityAnswer as Sensitivity } from "../api/planning.js";
import { getJson, gridUrl } from "./api.js";
import { fill, html, type Child } from "./dom.js";
import type { FoldContent } from "./fold.js";
import { follow, type Follower } from "./follow.js";
import { formatDuration, formatEnergy, formatNumber, inDegrees, withUnit } from "./format.js";
import { figure, notice, ownWarnings, problemNotice } from "./notice.js";
import { Chart } from "./plots/chart.js";
import type { Curve, Drawing } from "./plots/drawing.js";
import { JUST_ABOVE, referenceEnergy } from "./estimate.js";
import { settingFields } from "./setting-fields.js";
import { optionsQuery, type Change } from "./state.js";

const FLUX_UNIT = "erg cm⁻² s⁻¹";
const LIMITS = { significance: "significance", events: "too few events", background: "the background's systematics" };

function drawing(grid: Grid, answer: Sensitivity): Drawing {
  const { energy_min: starts, energy_max: ends, e2dnde, source_e2dnde: source = [], method } = answer;
  const edges = [...starts, ends[ends.length - 1]];
  const centres = starts.map((start, bin) => Math.sqrt(start * ends[bin]));
  // A steep spectrum falls by many decades, and would flatten the sensitivity.
  const floor = Math.min(...e2dnde.map((value) => value ?? Infinity)) / 10;
  const curves: Curve[] = [
    { label: "sensitivity", colour: method, stepped: true, x: edges, y: [...e2dnde, e2dnde[e2dnde.length - 1]] },
    { label: "source", colour: "muted", style: "dashed", x: centres, y: source },
  ];
  return {
    curves,
    xRange: [edges[0], edges[edges.length - 1]],
    floor,
    rest: JUST_ABOVE * referenceEnergy(grid),
    binAt(energy) {
      const bin = starts.findLastIndex((start) => start <= energy);
      if (bin < 0) return undefined;
      const [limit, radius] = [answer.limited_by[bin], answer.on_radius[bin]];
      return {
        index: bin,
        name: `${formatEnergy(starts[bin])} to ${formatEnergy(ends[bin])}`,
        remarks: [limit && `limited by ${LIMITS[limit]}`, radius && `ON radius ${inDegrees(radius)}`]
          .filter(Boolean)
          .map(String),
      };
    },
  };
}

function detectionFigures({ livetime, significance, total, on_radius: radius, ...range }: Detection): HTMLElement[] {
  const within = radius === null ? "within the directional cut" : `within ${inDegrees(radius)}`;
  const energies = `${formatEnergy(range.energy_min)} to ${formatEnergy(range.energy_max)}`;
  const time = figure(`Time to ${significance}σ`, livetime === null ? "never" : formatDuration(livetime), energies);
  if (livetime === null) return [time];
  return [
    time,
    figure(
      "Gamma rays by then",
      formatNumber(total.signal),
      `on ${formatNumber(total.background)} background events ${within}`,
    ),
  ];
}

/** Real tables thin out at their ends, so most answers have warnings about single bins. Those are folded away. */
function remarks(grid: Grid, warnings: string[], subject: string): Child {
  const named = warnings.map((warning) => warning.replace("energy_min", "“Detect above”"));
  const [ofBins, others] = [true, false].map((wanted) =>
    ownWarnings(
      grid,
      named.filter((warning) => /\bbins\b/.test(warning) === wanted),
    ),
  );
  const folded = ofBins && html("details", {}, html("summary", {}, `${subject} leaves out some energies`), ofBins);
  return (others || folded) && html("div", {}, others, folded);
}

export function sensitivity(grid: Grid, change: Change): FoldContent {
  const lacking = ["AEFF", "BKG"].filter((name) => !(name.toLowerCase() in grid.tables));
  if (lacking.length) {
    const element = notice("calm", "There is no sensitivity:", `this grid has no ${lacking.join(" and no ")}.`);
    return { element, show() {}, stop() {} };
  }
  const chart = new Chart({
    title: "Differential sensitivity",
    remark: "5σ, 10 events and 5% of the background in each bin",
    x: { label: "reconstructed energy (TeV)", scale: "log" },
    y: { label: `E² dN/dE (${FLUX_UNIT})`, scale: "log" },
    formatX: formatEnergy,
    formatY: (value) => withUnit(value, FLUX_UNIT),
    group: "sensitivity",
  });
  const [curveRemarks, timeRemarks] = [html("div"), html("div")];
  const figures = html("dl", { class: "readouts" });
  const detection = html("div", { class: "detection", role: "status" }, figures, timeRemarks);
  const loadCurve = follow({
    element: chart.element,
    load: getJson<Sensitivity>,
    show(answer) {
      chart.draw(drawing(grid, answer));
      fill(curveRemarks, remarks(grid, answer.warnings, "The curve"));
    },
    fail(problem) {
      chart.fail(problem);
      fill(curveRemarks);
    },
  });
  const loadTime: Follower<string> = follow({
    element: detection,
    load: getJson<Detection>,
    show(answer) {
      fill(figures, ...detectionFigures(answer));
      fill(
        timeRemarks,
        !!answer.detail && html("p", {}, `Never, as ${answer.detail}.`),
        remarks(grid, answer.warnings, "The time"),
      );
    },
    fail(problem, url) {
      fill(figures, figure("Time to detection", "–", ""));
      fill(timeRemarks, problem.code !== "outside-grid" && problemNotice(problem, () => loadTime(url)));
    },
  });
  const fields = settingFields(["hours", "crab", "index", "above"], change);
  const form = html("div", { class: "form" }, ...fields.elements);
  return {
    element: html(
      "div",
      {},
      form,
      html("div", { class: "sensitivity charts at-point" }, chart.element, detection),
      curveRemarks,
    ),
    show(state) {
      const { point, offset, settings } = state;
      fields.show(settings);
      const { hours, crab, index, above } = settings;
      const query = { ...point, offset, ...optionsQuery(state), flux_crab: crab, spectral_index: index };
      loadCurve(gridUrl(grid.id, "sensitivity", { ...query, livetime: 3600 * Number(hours) }));
      loadTime(gridUrl(grid.id, "detection", { ...query, energy_min: above }));
    },
    stop() {
      loadCurve.stop();
      loadTime.stop();
    },
  };
}
