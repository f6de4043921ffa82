// One run's IRFs, from a grid or from its own file, and what grouping needs to know of them.
import { IrfError } from "../base/errors.js";
import { warning, warningText, type Warning } from "../base/warnings.js";
import { parseFits } from "../fits/read.js";
import { withoutAreaError } from "../grid/expected-error.js";
import { componentsOf, gridWarnings, type Grid } from "../grid/grid.js";
import { gridNear } from "../grid/near-offset.js";
import { chooseOffset, leadingIrf } from "../irf/derived/defaults.js";
import { CONVENTION_KEYWORDS } from "../irf/gadf/keywords.js";
import { isSkyAligned, mirrored } from "../irf/gadf/mirrored-background.js";
import type { Point } from "../irf/gadf/position.js";
import { readIrfs } from "../irf/gadf/read.js";
import type { IrfFrame, IrfSet } from "../irf/irf.js";
import { answerNear, answerSelection } from "../runs/answer.js";
import type { Observation } from "../runs/observation.js";
import { placeRun, type PlacementOptions } from "../runs/placement.js";
import { irfsOf } from "../runs/estimate-run.js";
import { irfFeatures, type FeatureOptions, type Features } from "./features.js";
import { safeRangeOf } from "./safe-range.js";

/** A stored run's own IRFs. */
export interface OwnFile {
  bytes: Uint8Array;
  /** Whether their background runs against GADF's fov_lon, by the run's EVENTS header. */
  mirrored: boolean;
  warnings: Warning[];
}

/** With `file`, the run's own IRFs; without, the grid's. */
export interface RunInput {
  observation: Observation;
  file?: OwnFile;
}

export interface RunIrfs {
  irfs: IrfSet;
  /** Zenith, azimuth and the grid's axes, as far as they are known. */
  conditions: Point;
  extrapolated: boolean;
  /** Without those that all runs of a grid share. */
  warnings: Warning[];
}

function ownIrfs({ fault, stated, warnings: noted = [] }: Observation, file: OwnFile): RunIrfs {
  if (fault) throw new IrfError(fault.code, fault.message);
  const { irfs, failures, warnings } = readIrfs(parseFits(file.bytes));
  if (file.mirrored && irfs.bkg && isSkyAligned(irfs.bkg)) irfs.bkg = mirrored(irfs.bkg);
  const lost = Object.entries(failures).map(([component, cause]) =>
    warning("component-dropped", `${component} cannot be read: ${cause}`),
  );
  if (!Object.keys(irfs).length)
    throw new IrfError(
      "invalid-file",
      lost.map(warningText)[0] ?? ["its files hold no IRF", ...file.warnings.map(warningText)].join("; "),
    );
  return {
    irfs,
    conditions: stated,
    extrapolated: false,
    warnings: [...new Set([...noted, ...file.warnings]), ...lost, ...warnings.map(({ message }) => message)],
  };
}

/** With `near`, a grid's tables hold only what is read at its offset. */
export function irfsOfRun(
  grid: Grid,
  { observation, file }: RunInput,
  options: PlacementOptions,
  near?: { offset?: number },
): RunIrfs {
  if (file) return ownIrfs(observation, file);
  const { selection, extrapolated } = placeRun(grid, observation, options);
  const plain = withoutAreaError(grid);
  // No feature reads the background, so its centre is enough for its warnings.
  const answer = near
    ? answerNear(gridNear(plain, ["bkg"], 0), selection, componentsOf(grid), near.offset)
    : answerSelection(plain, selection);
  const shared = gridWarnings(grid);
  const all = [...answer.warnings, ...Object.values(answer.estimates).flatMap(({ warnings }) => warnings)];
  return {
    irfs: irfsOf(answer.estimates),
    conditions: { ...observation.stated, ...selection.run?.direction, ...options.conditions, ...selection.point },
    extrapolated,
    warnings: [...new Set(all)].filter((warning) => !shared.includes(warning)),
  };
}

export interface Measurement extends Omit<RunIrfs, "irfs"> {
  features: Features;
  /** In TeV: the LO_THRES of its area. */
  safeFrom?: number;
  /** In deg: where the features were taken. */
  offset: number;
  /** One for each component. */
  frames: IrfFrame[];
}

/** Those that no average can stand for. */
const KEPT_KEYWORDS = [...CONVENTION_KEYWORDS, "EVENT_TYPE", "TELESCOP"];

export function measureRun({ irfs, ...run }: RunIrfs, options: FeatureOptions): Measurement {
  const offset = chooseOffset(leadingIrf(irfs), options.offset);
  const frames = Object.values(irfs).map(({ class: name, axes, pointLike, keywords }) => ({
    class: name,
    axes,
    pointLike,
    keywords: Object.fromEntries(Object.entries(keywords).filter(([key]) => KEPT_KEYWORDS.includes(key))),
  }));
  return {
    ...run,
    features: irfFeatures(irfs, { ...options, offset }),
    offset,
    frames,
    safeFrom: safeRangeOf(irfs).LO_THRES,
  };
}
