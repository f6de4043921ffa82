export type { Binning } from "./binning.js";
export { evaluateIrf, type Evaluation, type Positions } from "./evaluate.js";
export { energyMigration, type EnergyMigration } from "./migration.js";
export { writeArf, writeRmf } from "./ogip.js";
export { performanceOf, type Performance, type PerformanceOptions } from "./performance.js";
export { containmentFraction, containmentRadius } from "./psf.js";
export type { AreaOptions, MatrixOptions } from "./arf-rmf.js";
export { rateEnergyThreshold, safeEnergyThreshold, type ThresholdOptions } from "./threshold.js";
export type { Lookup } from "./value.js";
