// What clustering can be asked. Apart from the clustering itself, whose library is slow to load.
import { IrfError } from "../base/errors.js";
import type { Feature } from "./features.js";

/** By SciPy's names. */
export const LINKAGES = ["ward", "average", "complete", "single"] as const;
export type Linkage = (typeof LINKAGES)[number];

/** The time grows with the cube of the runs. */
export const MAX_CLUSTERED_RUNS = 1000;

export interface ClusterOptions {
  /** At most so many; runs with equal features are never parted. */
  clusters: number;
  /** Default: psf_r68 and energy_resolution, as far as the IRFs have them. */
  features?: readonly Feature[];
  /** Default: ward. */
  linkage?: Linkage;
}

export interface Clusters {
  features: Feature[];
  /** For each run its group ID, from 0 in the order of the groups' first runs, or why it has none. */
  places: (number | string)[];
}

export function checkClusterSize(runs: number): void {
  if (runs > MAX_CLUSTERED_RUNS)
    throw new IrfError(
      "too-large",
      `clustering takes up to ${MAX_CLUSTERED_RUNS} runs, not ${runs}; select fewer, or group them by bins`,
    );
}
