// The inner loops, in AssemblyScript, which has SIMD and none of JavaScript's bounds checks.
// build.js declares these functions, and the constants, to the TypeScript beside it.
export { addField, addShiftedArea, AREA_SOURCE_BYTES, blendAreas, setAreaSource, unpackField } from "./area";
export { clear, firstFree } from "./arrays";
export { findSpans, integrate, scale } from "./columns";
export { powersOfTen, writeArrays } from "./digits";
export { blendLogs, LOG_SOURCE_BYTES, setLogSource } from "./exp";
export { blendBlocks, shareOut, sumMoments } from "./migration";
export { add } from "./pdf/add";
export { blendColumns, PART_BYTES, PDF_SOURCE_BYTES, setNearWidths, setPdfMass, setPdfSource } from "./pdf/auto";
export { mixColumns, MOMENT_BYTES, setMoment } from "./pdf/mixture";
export { addMorphed } from "./pdf/morph";
export { begin, COLUMN_WORK_BYTES, cutNegativeBins, finish, makePositive } from "./pdf/column";
export { addQuantiles, quantileFunction, SEGMENT_BYTES, sumQuantiles } from "./pdf/quantile";
export { blendRates, RATE_CELL_BYTES, RATE_LOOKUP_BYTES, setRateLookups } from "./rate";
export { tabulateRings } from "./rings";
export { ENERGY_WORK_BYTES, findShiftedBins, lowersAt, setEnergies, sharesAt } from "./shift";
export { swapAndSum } from "./words";
