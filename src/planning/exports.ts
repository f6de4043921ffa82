export { planTargets, type PlannerOptions } from "./planner.js";
export type { PlannedTarget, PlanWindow, TargetPlan } from "./target-plan.js";
export { detectAlongTrack, type TrackDetection, type TrackDetectionOptions } from "./track-detection.js";
export type { SkyLimits } from "./windows.js";
