// The library: what `import ... from "irfserve"` offers. Nothing here touches disk or network.
export { IrfError, type ErrorCode } from "./base/errors.js";

export type { Card, CardValue, Header } from "./fits/header.js";
export { readFits, type Hdu } from "./fits/read.js";

export { axisCenters, axisEdges, axisFromEdges, type Axis, type AxisName } from "./irf/axis.js";
export { CLASSES, COMPONENTS, type Component, type IrfClass } from "./irf/classes.js";
export type { Point } from "./irf/gadf/position.js";
export { readIrfs, type IrfFile, type ReadOptions } from "./irf/gadf/read.js";
export { writeIrfs } from "./irf/gadf/write.js";
export { releaseIrf, valuesOf, type Irf, type IrfSet, type Keywords } from "./irf/irf.js";
export { tabulatePsf } from "./irf/psf-models.js";
export { sliceIrf, type Slice } from "./irf/slice.js";

export { METHODS, type Method } from "./interpolation/blend.js";
export {
  createPdfEstimator,
  createTableEstimator,
  type Estimator,
  type EstimatorInput,
  type PdfEstimatorInput,
  type TableEstimate,
} from "./interpolation/estimators.js";
export type { GridAxis, Transform } from "./interpolation/geometry/axes.js";
export { scaleIrf, type Scales } from "./irf/scale.js";
export { EXTRAPOLATIONS, type Extrapolation } from "./interpolation/geometry/space.js";

export { answerFits, answerJson, type Answer } from "./grid/answer.js";
export { estimate, estimateAll, type Estimate, type EstimateOptions, type Estimates } from "./grid/estimate.js";
export { splitWarnings, type SplitWarnings } from "./base/warnings.js";
export { componentsOf, gridWarnings, type Grid } from "./grid/grid.js";
export { filesInMemory, loadGrid } from "./grid/load.js";
export type { Manifest } from "./grid/manifest.js";
export type { Site } from "./sky/site.js";
export type { GridFiles } from "./grid/template-file.js";
export { validateGrid, type Validation } from "./grid/validate.js";

export { DEMO_GRID_IDS, demoGridFiles, demoIrfs, type DemoGridId } from "./demo/grids.js";
export type { DemoConditions } from "./demo/model.js";
export * from "./irf/derived/exports.js";
export * from "./response/exports.js";
export * from "./lists/exports.js";
export * from "./runs/exports.js";
export * from "./groups/exports.js";
export * from "./tables/exports.js";
export * from "./events/exports.js";
export * from "./planning/exports.js";
