import { writeJson } from "../../base/json-writer.js";
import { validateGrid } from "../../grid/validate.js";
import type { Job } from "../job.js";

export const validationJob: Job<null> = {
  name: "validation",
  module: import.meta.url,
  cost: () => Infinity,
  run: (grid) => writeJson(validateGrid(grid)),
};
