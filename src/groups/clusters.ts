// Groups by agglomerative clustering of standardised features.
import { agnes, type Cluster } from "ml-hclust";
import { requireThat } from "../irf/derived/checks.js";
import { checkClusterSize, LINKAGES, type ClusterOptions, type Clusters } from "./cluster-options.js";
import { FEATURES, spreadOf, type Feature, type Features } from "./features.js";

/** The bias is flat but for the runs near their threshold, so it tends to single those out. */
const USUAL_FEATURES: Feature[] = ["psf_r68", "energy_resolution"];
/** Relative to a feature's size. A smaller scatter is float32 rounding, which standardising would blow up. */
const LEAST_SCATTER = 1e-6;

function chooseFeatures(runs: readonly Features[], asked: readonly Feature[] | undefined): Feature[] {
  const known = FEATURES.filter((feature) => runs.some((run) => !Number.isNaN(run[feature])));
  const chosen = asked ? [...new Set(asked)] : USUAL_FEATURES.filter((feature) => known.includes(feature));
  const lacking = (chosen.length ? chosen : USUAL_FEATURES).filter((feature) => !known.includes(feature));
  requireThat(
    chosen.length > 0 && !lacking.length,
    `no run has ${lacking.join(" or ")} at this energy and offset; the features to choose from are ${known.join(", ") || "none"}`,
  );
  return chosen;
}

/** Shape (runs, features): each feature less its mean, over its standard deviation. */
function standardised(runs: readonly Features[], features: readonly Feature[]): number[][] {
  const spreads = features.map((feature) => spreadOf(runs.map((run) => run[feature])));
  return runs.map((run) =>
    features.map((feature, k) => {
      const { mean = 0, deviation = 0 } = spreads[k] ?? {};
      return deviation > LEAST_SCATTER * Math.abs(mean) ? (run[feature] - mean) / deviation : 0;
    }),
  );
}

/** Undo the highest merges. `Cluster.group` would lose runs where merges tie at height 0. */
function cutTree(root: Cluster, count: number): Cluster[] {
  const branches = [root];
  while (branches.length < count && branches[0].height > 0) {
    branches.splice(0, 1, ...branches[0].children);
    branches.sort((a, b) => b.height - a.height);
  }
  return branches;
}

export function placeInClusters(runs: readonly Features[], options: ClusterOptions): Clusters {
  const { clusters, linkage = "ward" } = options;
  requireThat(Number.isInteger(clusters) && clusters > 0, `clusters must be a whole number above 0, not ${clusters}`);
  requireThat(LINKAGES.includes(linkage), `linkage must be one of ${LINKAGES.join(", ")}`);
  checkClusterSize(runs.length);
  const features = chooseFeatures(runs, options.features);
  const places: Clusters["places"] = runs.map((run) => {
    const lacking = features.find((feature) => Number.isNaN(run[feature]));
    return lacking ? `it has no ${lacking} at this energy and offset` : 0;
  });
  const complete = places.flatMap((place, run) => (place === 0 ? [run] : []));
  if (!complete.length) return { features, places };
  const points = standardised(
    complete.map((run) => runs[run]),
    features,
  );
  // Ward (1963) merges by squared distances, which ml-hclust calls ward2.
  cutTree(agnes(points, { method: linkage === "ward" ? "ward2" : linkage }), clusters)
    .map((branch) => branch.indices())
    .sort((a, b) => Math.min(...a) - Math.min(...b))
    .forEach((members, id) => members.forEach((member) => (places[complete[member]] = id)));
  return { features, places };
}
