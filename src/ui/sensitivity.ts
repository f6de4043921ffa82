// What can be seen at the point: the sensitivity curve, a source against it, and the time to its detection.
import type { GridAnswer as Grid } from "../api/grids.js";
import type { DetectionAnswer as Detection, SensitivityAnswer as Sensitivity } from "../api/planning.js";
import { getJson, gridUrl, type Query } from "./api.js";
import { fill, html, type Child } from "./dom.js";
import type { FoldContent } from "./fold.js";
import { follow } from "./follow.js";
import { formatCuts, formatDuration, formatEnergy, formatNumber, formatPoint, inDegrees, withUnit } from "./format.js";
import { figure, notice, ownWarnings, problemNotice } from "./notice.js";
import { Chart } from "./plots/chart.js";
import type { Curve, Drawing } from "./plots/drawing.js";
import { JUST_ABOVE, referenceEnergy } from "./estimate.js";
import { settingFields } from "./setting-fields.js";
import { optionsQuery, placeOf, type Change, type Place } from "./state.js";
import { askBeside, besideField, type Beside } from "./beside.js";
import { tableName } from "./wording.js";

const FLUX_UNIT = "erg cm⁻² s⁻¹";
const LIMITS = { significance: "significance", events: "too few events", background: "the background's systematics" };

interface Asked {
  place: Place;
  query: Query;
  beside?: string;
}

type Compared<Answer> = [own: Answer, beside: Beside<Answer> | undefined];

const urlOf = ({ id }: Grid, route: string, place: Place, query: Query): string =>
  gridUrl(id, route, { ...place.point, offset: place.offset, ...optionsQuery(place), ...query });

function drawing(grid: Grid, answer: Sensitivity, beside?: Beside<Sensitivity>): Drawing {
  const { energy_min: starts, energy_max: ends, e2dnde, source_e2dnde: source = [], method } = answer;
  const edges = [...starts, ends[ends.length - 1]];
  const centres = starts.map((start, bin) => Math.sqrt(start * ends[bin]));
  // A steep spectrum falls by many decades, and would flatten the sensitivity.
  const floor = Math.min(...e2dnde.map((value) => value ?? Infinity)) / 10;
  const steps = (label: string, colour: string, y: Curve["y"]): Curve => ({
    label,
    colour,
    stepped: true,
    x: edges,
    y: [...y, y[y.length - 1]],
  });
  const curves: Curve[] = [
    steps(beside ? grid.id : "sensitivity", method, e2dnde),
    ...(beside && "answer" in beside ? [steps(beside.id, "second", beside.answer.e2dnde)] : []),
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

function detectionFigures({ livetime, significance, total, ...cuts }: Detection, of = ""): HTMLElement[] {
  const time = figure(
    `Time to ${significance}σ${of}`,
    livetime === null ? "never" : formatDuration(livetime),
    formatCuts(cuts),
  );
  if (livetime === null || of) return [time];
  return [
    time,
    figure("Gamma rays by then", formatNumber(total.signal), `on ${formatNumber(total.background)} background events`),
  ];
}

function besideRemark<Answer>(beside: Beside<Answer> | undefined): Child {
  if (!beside) return false;
  if ("problem" in beside) return notice("error", `Nothing for ${beside.id}:`, beside.problem.message);
  return html("p", {}, `${beside.id} is taken at ${formatPoint(beside.grid, beside.place.point)}.`);
}

const warningsOf = ([own, beside]: Compared<{ warnings: string[] }>): string[] => [
  ...own.warnings,
  ...(beside && "answer" in beside ? beside.answer.warnings.map((warning) => `${beside.id}: ${warning}`) : []),
];

/** Real tables thin out at their ends, so most answers have warnings about single bins. Those are folded away. */
function remarks(grid: Grid, warnings: string[], subject: string): Child {
  const named = warnings.map((warning) => warning.replace("energy_min", "“Detect above”"));
  const [ofBins, others] = [true, false].map((wanted) =>
    ownWarnings(
      grid,
      named.filter((warning) => /\bbins\b/.test(warning) === wanted),
    ),
  );
  const folded =
    ofBins && html("details", {}, html("summary", {}, `${subject} has warnings about some energies`), ofBins);
  return (others || folded) && html("div", {}, others, folded);
}

export function sensitivity(grid: Grid, others: string[], change: Change): FoldContent {
  const lacking = ["aeff", "bkg"].filter((name) => !(name in grid.tables)).map(tableName);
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
    async load({ place, query, beside }: Asked, signal): Promise<Compared<Sensitivity>> {
      const own = await getJson<Sensitivity>(urlOf(grid, "sensitivity", place, query), signal);
      const same = { ...query, energy_edges: [...own.energy_min, own.energy_max.at(-1)].join() };
      return [
        own,
        await askBeside(beside, place, signal, (other, at) =>
          getJson<Sensitivity>(urlOf(other, "sensitivity", at, same), signal),
        ),
      ];
    },
    show(answers) {
      chart.draw(drawing(grid, ...answers));
      fill(curveRemarks, besideRemark(answers[1]), remarks(grid, warningsOf(answers), "The curve"));
    },
    fail(problem) {
      chart.fail(problem);
      fill(curveRemarks);
    },
  });
  const loadTime = follow({
    element: detection,
    load({ place, query, beside }: Asked, signal): Promise<Compared<Detection>> {
      const ask = (of: Grid, at: Place): Promise<Detection> => getJson(urlOf(of, "detection", at, query), signal);
      return Promise.all([ask(grid, place), askBeside(beside, place, signal, ask)]);
    },
    show([answer, beside]) {
      const second = beside && "answer" in beside ? detectionFigures(beside.answer, ` with ${beside.id}`) : [];
      fill(figures, ...detectionFigures(answer), ...second);
      fill(
        timeRemarks,
        !!answer.detail && html("p", {}, `Never, as ${answer.detail}.`),
        remarks(grid, warningsOf([answer, beside]), "The time"),
      );
    },
    fail(problem) {
      fill(figures, figure("Time to detection", "–", ""));
      // A change of nothing asks again for all that has failed.
      fill(timeRemarks, problem.code !== "outside-grid" && problemNotice(problem, () => change({})));
    },
  });
  const [fields, second] = [settingFields(["hours", "crab", "index", "above"], change), besideField(others, change)];
  const form = html("div", { class: "form" }, ...fields.elements, second.element);
  return {
    element: html(
      "div",
      {},
      form,
      html("div", { class: "sensitivity charts at-point" }, chart.element, detection),
      curveRemarks,
    ),
    show(state) {
      const [{ settings, beside }, place] = [state, placeOf(state)];
      fields.show(settings);
      second.show(state);
      const source = { flux_crab: settings.crab, spectral_index: settings.index };
      loadCurve({ place, beside, query: { ...source, livetime: 3600 * Number(settings.hours) } });
      loadTime({ place, beside, query: { ...source, energy_min: settings.above, optimise: "true" } });
    },
    stop() {
      loadCurve.stop();
      loadTime.stop();
    },
  };
}
