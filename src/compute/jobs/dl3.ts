import { serialize } from "node:v8";
import { reviveHdu } from "../../fits/cloned-hdu.js";
import type { Hdu } from "../../fits/read.js";
import type { Answer } from "../../grid/answer.js";
import { placeDl3, type Dl3Placement } from "../../runs/dl3/placement.js";
import type { PlacementOptions } from "../../runs/placement.js";
import { answerSelection } from "../../runs/answer.js";
import type { Job } from "../job.js";
import { splitDl3, type SplitRule } from "../../runs/dl3/split.js";

export interface Dl3Answer {
  placement: Dl3Placement;
  answer: Answer;
}

/** Gives a `Dl3Answer` in V8's serialisation, to be compared with the events before it is written. */
export const dl3Job: Job<{ hdus: readonly Hdu[]; options: PlacementOptions }> = {
  name: "dl3",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { hdus, options }) {
    const placement = placeDl3(grid, hdus.map(reviveHdu), options);
    const answer = { ...answerSelection(grid, placement.selection), grid: { id: grid.id, revision: grid.revision } };
    return serialize({ placement, answer });
  },
};

/** Gives what `splitDl3` does, as JSON. */
export const splitDl3Job: Job<{ hdus: readonly Hdu[]; rule: SplitRule; options: PlacementOptions }> = {
  name: "split-dl3",
  module: import.meta.url,
  cost: () => Infinity,
  run: (grid, { hdus, rule, options }) =>
    Buffer.from(JSON.stringify(splitDl3(grid, hdus.map(reviveHdu), rule, options))),
};
