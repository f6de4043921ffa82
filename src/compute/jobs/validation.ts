import { checkpoint } from "../../base/checkpoint.js";
import { writeJson } from "../../base/json-writer.js";
import { remarksOf } from "../../base/warnings.js";
import { mergeValidation, validationStep } from "../../grid/validate.js";
import type { Job } from "../job.js";

export const validationJob: Job<null> = {
  name: "validation",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid) {
    const steps = grid.positions.map((_, position) => {
      checkpoint();
      return validationStep(grid, position);
    });
    const validation = mergeValidation(grid, steps);
    return writeJson({ ...validation, ...remarksOf(validation.warnings) });
  },
};
