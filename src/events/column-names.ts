// pyirf's names for the columns of an event list.

const DIRECTIONS = ["true", "reco", "pointing"] as const;
export type Direction = (typeof DIRECTIONS)[number];

export const COLUMN_NAMES = [
  ...(["true_energy", "reco_energy", "gh_score", "theta", "true_source_fov_offset"] as const),
  ...DIRECTIONS.flatMap((direction) => [`${direction}_alt`, `${direction}_zenith`, `${direction}_az`] as const),
];
export type ColumnName = (typeof COLUMN_NAMES)[number];
