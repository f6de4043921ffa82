import { checkpoint } from "../../base/checkpoint.js";
import { writeJson } from "../../base/json-writer.js";
import { remarksOf, type Warning } from "../../base/warnings.js";
import { mergeValidation, validationStep } from "../../grid/validate.js";
import type { Job } from "../job.js";
import { nextPoints, type NextOptions } from "../../grid/next-points.js";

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

export const nextPointsJob: Job<NextOptions & { warnings: Warning[] }> = {
  name: "next-points",
  module: import.meta.url,
  cost: () => Infinity,
  run: (grid, { warnings, ...options }) =>
    writeJson({
      grid: grid.id,
      revision: grid.revision,
      next_points: nextPoints(grid, options),
      ...remarksOf(warnings),
    }),
};
