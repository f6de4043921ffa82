export { answerSelection } from "./answer.js";
export { IrfAverage } from "./average.js";
export { splitByStep, splitByTolerance } from "./intervals.js";
export { sampleNight, type NightOptions, type TrackSample } from "./night.js";
export { summarizeRun, type RunSummary } from "./summary.js";
export { sunAndMoon, type MoonState } from "../sky/sun-moon.js";
export type { Observation } from "./observation.js";
export {
  placeRun as planRun,
  type PlacementOptions as PlanOptions,
  type RunPlacement as RunPlan,
  type Selection,
} from "./placement.js";
export { geomagneticAngle, toHorizontal, type Horizontal, type Target } from "../sky/horizon.js";
export { clockOf, parseTime, type Clock } from "../time/clock.js";
export { mergeGtis, type Interval } from "../time/gti.js";
export { formatTime, type Instant } from "../time/scales.js";
export { followTarget, type Track } from "./track.js";
