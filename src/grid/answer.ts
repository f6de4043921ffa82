// Estimates with their provenance, as a JSON document or a GADF file.
import { writeJson } from "../base/json-writer.js";
import { remarksOf, type Warning } from "../base/warnings.js";
import type { Card } from "../fits/header.js";
import { writeFits, type TableToWrite } from "../fits/write.js";
import type { Method } from "../interpolation/blend.js";
import { CREATOR_CARDS, MOST_LISTED, warningCards } from "../irf/gadf/own-cards.js";
import { tablesInLayout, type CutLayout } from "../irf/gadf/cut-rows.js";
import { positionCards, type Point } from "../irf/gadf/position.js";
import { irfJson } from "../irf/json.js";
import type { Scales } from "../irf/scale.js";
import type { Estimate, Origin } from "./estimate.js";
import type { Grid } from "./grid.js";
import type { Component } from "../irf/classes.js";

/** What was asked, and what came of it. */
export interface Answer<Of extends Origin = Estimate> {
  grid: Pick<Grid, "id" | "revision">;
  point: Point;
  /** As it was asked for; each estimate has the one that it really got. */
  method: Method;
  estimates: Partial<Record<Component, Of>>;
  /** Where the estimates were changed on purpose. */
  scales?: Scales;
  /** Besides the estimates' own. */
  warnings: Warning[];
  /** Set where the point came from a target and a time, or the estimates are averages over a run. */
  run?: { json: Record<string, unknown>; cards: Card[] };
}

function provenanceJson(answer: Answer<Origin>, estimates: Origin[], method: Method) {
  const { extrapolation, templates } = estimates[0];
  return {
    grid: answer.grid.id,
    revision: answer.grid.revision,
    point: answer.point,
    run: answer.run?.json,
    method,
    extrapolated: extrapolation !== "none",
    extrapolation,
    ...answer.scales,
    templates,
    ...remarksOf([...new Set([...answer.warnings, ...estimates.flatMap(({ warnings }) => warnings)])]),
  };
}

export type Provenance = ReturnType<typeof provenanceJson>;

/** The members that every JSON answer about a point begins with. */
export function answerProvenance(answer: Answer<Origin>): Provenance {
  return provenanceJson(answer, Object.values(answer.estimates), answer.method);
}

function componentJson(answer: Answer, estimate: Estimate) {
  return {
    ...provenanceJson(answer, [estimate], estimate.method),
    expected_error: estimate.expectedError,
    ...irfJson(estimate.irf),
  };
}

export type ComponentJson = ReturnType<typeof componentJson>;

/** With `single`, the one component's document; else each component's under `components`. */
export function answerJson(answer: Answer, single = false): Buffer {
  const documents = Object.entries(answer.estimates).map(
    ([component, estimate]) => [component, componentJson(answer, estimate)] as const,
  );
  return writeJson(
    single ? documents[0][1] : { ...answerProvenance(answer), components: Object.fromEntries(documents) },
  );
}

function scaleCards(scales: Scales): Card[] {
  const { energy_scale: energy = 1, area_scale: area = 1, aeff_sigma: sigma = 0, background_scale: bkg = 1 } = scales;
  return [
    ["ESCALE", energy, "E is seen as the nominal IRFs see ESCALE * E"],
    ["ASCALE", area, "factor on the nominal effective area"],
    ["ASIGMA", sigma, "the area is moved by this many of its errors"],
    ["BKGSCALE", bkg, "factor on the nominal background"],
  ];
}

function originCards({ grid, point, run, scales }: Answer): Card[] {
  return [
    ...CREATOR_CARDS,
    ["GRIDID", grid.id, "grid of templates"],
    ["GRIDREV", grid.revision, "its revision"],
    ...positionCards(point),
    ...(run?.cards ?? []),
    ...(scales ? scaleCards(scales) : []),
  ];
}

/** The header cards that say where an estimate came from. */
export function provenanceCards(answer: Answer, estimate: Estimate): Card[] {
  const error: Card[] =
    estimate.expectedError === null
      ? []
      : [["EXPERROR", estimate.expectedError, "expected error, from leaving nodes out"]];
  return [
    ...originCards(answer),
    ["METHOD", estimate.method, "interpolation method"],
    ["EXTRAPOL", estimate.extrapolation !== "none", "the point is outside the grid"],
    ["EXTRMETH", estimate.extrapolation, "extrapolation method"],
    ...error,
    ["NTEMPL", estimate.templates.length, "templates in use"],
    ...estimate.templates.slice(0, MOST_LISTED).flatMap(({ file, weight }, index): Card[] => [
      [`TEMPL${index + 1}`, file],
      [`WEIGH${index + 1}`, weight],
    ]),
    ...warningCards([...answer.warnings, ...estimate.warnings]),
  ];
}

export function answerTables(answer: Answer, layout?: CutLayout): TableToWrite[] {
  return Object.values(answer.estimates).flatMap((estimate) =>
    tablesInLayout(estimate.irf, provenanceCards(answer, estimate), layout),
  );
}

export function answerFits(answer: Answer, layout?: CutLayout): Buffer {
  return writeFits(answerTables(answer, layout), originCards(answer));
}
