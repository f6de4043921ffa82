export { placeInCells, type Bound, type Cells, type Split } from "./cells.js";
export type { ClusterOptions, Clusters, Linkage } from "./cluster-options.js";
export { placeInClusters } from "./clusters.js";
export { irfFeatures, type Feature, type FeatureOptions, type Features, type Spread } from "./features.js";
export { groupSpread } from "./groups.js";
