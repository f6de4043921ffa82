import { serialize } from "node:v8";
import { reviveHdu } from "../../fits/cloned-hdu.js";
import type { Hdu } from "../../fits/read.js";
import type { Answer } from "../../grid/answer.js";
import { planDl3, type Dl3Plan } from "../../runs/dl3/plan.js";
import type { PlanOptions } from "../../runs/plan.js";
import { answerSelection } from "../../runs/answer.js";
import type { Job } from "../job.js";

export interface Dl3Answer {
  plan: Dl3Plan;
  answer: Answer;
}

/** Gives a `Dl3Answer` in V8's serialisation, to be compared with the events before it is written. */
export const dl3Job: Job<{ hdus: readonly Hdu[]; options: PlanOptions }> = {
  name: "dl3",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { hdus, options }) {
    const plan = planDl3(grid, hdus.map(reviveHdu), options);
    const answer = { ...answerSelection(grid, plan.selection), grid: { id: grid.id, revision: grid.revision } };
    return serialize({ plan, answer });
  },
};
