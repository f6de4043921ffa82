export { planTargets, type PlannerOptions } from "./planner.js";
export { sourceOf, type SourceFields } from "./source.js";
export { readSpectrumTable } from "./spectrum-file.js";
export { readTargets, type ListedTarget, type TargetList } from "./target-list.js";
export type { PlannedTarget, PlanWindow, TargetPlan } from "./target-plan.js";
export { detectAlongTrack, type TrackDetection, type TrackDetectionOptions } from "./track-detection.js";
export type { SkyLimits } from "./windows.js";
