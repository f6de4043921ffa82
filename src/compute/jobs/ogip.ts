import type { Warning } from "../../base/warnings.js";
import { provenanceCards } from "../../grid/answer.js";
import type { Card } from "../../fits/header.js";
import type { Component } from "../../irf/classes.js";
import { writeArf, writeRmf } from "../../irf/derived/ogip.js";
import type { AreaOptions, MatrixOptions } from "../../irf/derived/arf-rmf.js";
import { answerSelection } from "../../runs/answer.js";
import type { Job } from "../job.js";
import type { Selection } from "../selection.js";
import { answerIrfs } from "./derived.js";

export interface OgipParams {
  selection: Selection;
  file: "arf" | "rmf";
  /** The first is the one that the file is of. */
  components: Component[];
  options: AreaOptions & MatrixOptions;
}

export const ogipJob: Job<OgipParams> = {
  name: "ogip",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { selection, file, components, options }) {
    // Whole tables, as only they have the expected error that the header states.
    const answer = answerSelection(grid, selection, components);
    const [main, ...others] = components.flatMap((component) => answer.estimates[component] ?? []);
    const cards = (own: Warning[]): Card[] => {
      const warnings = new Set([...own, ...main.warnings, ...others.flatMap((estimate) => estimate.warnings)]);
      return provenanceCards(answer, { ...main, warnings: [...warnings] });
    };
    return (file === "arf" ? writeArf : writeRmf)(answerIrfs(grid, answer), options, cards);
  },
};
