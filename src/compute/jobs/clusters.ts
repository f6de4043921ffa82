import { serialize } from "node:v8";
import type { ClusterOptions } from "../../groups/cluster-options.js";
import { placeInClusters } from "../../groups/clusters.js";
import type { Features } from "../../groups/features.js";
import type { Job } from "../job.js";

/** Gives `Clusters`. Import this module only when it is needed: the clustering library is slow to load. */
export const clustersJob: Job<{ runs: Features[]; options: ClusterOptions }> = {
  name: "clusters",
  module: import.meta.url,
  cost: () => Infinity,
  run: (_grid, { runs, options }) => serialize(placeInClusters(runs, options)),
};
