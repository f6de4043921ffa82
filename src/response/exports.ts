export { expectedCounts, type CountsOptions, type ExpectedCounts } from "./counts.js";
export { timeToDetection, type Detection, type DetectionOptions } from "./detection.js";
export type { Extension } from "./extension.js";
export { sensitivityOf, type Sensitivity, type SensitivityOptions } from "./sensitivity.js";
export { liMaSignificance } from "./significance.js";
export type { Source } from "./source.js";
export { CRAB, fluxAt, tabulatedSpectrum, type Decay, type Spectrum } from "./spectrum.js";
