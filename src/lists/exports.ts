export { readObservationList, readObservations, type ListOptions } from "./run-list.js";
export { sourceOf, type SourceFields } from "./source.js";
export { readSpectrumTable } from "./spectrum-file.js";
export { readTargets, type ListedTarget, type TargetList } from "./target-list.js";
