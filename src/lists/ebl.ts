// Absorption by the extragalactic background light, from a table model in XSPEC's form (OGIP memo 92-009).
import { IrfError } from "../base/errors.js";
import { clamp, intervalOf, rounded } from "../base/numbers.js";
import { readFits, type Hdu } from "../fits/read.js";
import { findColumn, parseTable, readNumbers } from "../fits/table.js";
import { requireThat } from "../irf/derived/checks.js";
import { unitFactor } from "../irf/units.js";
import { DEPTH_ENERGIES } from "../response/spectrum.js";
import { warning } from "../base/warnings.js";
import { faultOf } from "../runs/observation.js";
import type { SourceFields } from "./source.js";
import type { ListedTarget } from "./target-list.js";

export interface EblTable {
  /** Rising, from 0. */
  redshifts: number[];
  /** For each of them, τ at `DEPTH_ENERGIES`. */
  depths: number[][];
}

/** Of τ. A float32 holds no smaller share than exp(−this). */
const DEEPEST = 87;

function columnIn(hdus: readonly Hdu[], extension: string, name: string): { values: ArrayLike<number>; unit: string } {
  const hdu = hdus.find((one) => one.name.toUpperCase() === extension);
  const table = hdu && parseTable(hdu);
  const column = table && findColumn(table, name);
  if (!table || !column)
    throw new IrfError(
      "invalid-file",
      `it is no table model in XSPEC's form: it has no ${extension} with a column ${name}`,
    );
  return { values: readNumbers(table, column), unit: column.unit };
}

/** A row of τ at other energies, in ln E. It holds level beyond its ends. */
function resampled(depths: readonly number[], logs: readonly number[]): number[] {
  return DEPTH_ENERGIES.map((energy) => {
    const log = clamp(Math.log(energy), logs[0], logs[logs.length - 1]);
    const at = intervalOf(logs, log);
    return depths[at] + ((depths[at + 1] - depths[at]) * (log - logs[at])) / (logs[at + 1] - logs[at]);
  });
}

/** Its one parameter is the redshift, and its spectra are exp(−τ). */
export async function readEblTable(bytes: Uint8Array): Promise<EblTable> {
  const hdus = await readFits(bytes);
  const [low, high] = ["ENERG_LO", "ENERG_HI"].map((name) => columnIn(hdus, "ENERGIES", name));
  const toTeV = unitFactor(low.unit || "keV", "TeV");
  const logs = Array.from(low.values, (edge, bin) => Math.log(toTeV * Math.sqrt(edge * high.values[bin])));
  const [redshifts, kept] = ["PARAMVAL", "INTPSPEC"].map((name) => Array.from(columnIn(hdus, "SPECTRA", name).values));
  const demand = (holds: boolean, fault: string): void => {
    if (!holds) throw new IrfError("invalid-file", fault);
  };
  demand(
    logs.length > 1 && logs.every((log, bin) => log > (logs[bin - 1] ?? -Infinity)),
    "its energies must be above 0, and rise",
  );
  demand(
    kept.length === redshifts.length * logs.length,
    "it must have one parameter, the redshift, and a value for each energy",
  );
  demand(
    kept.every((share) => share >= 0 && share <= 1.001),
    "its spectra must be exp(-τ), from 0 to 1",
  );
  const rows = new Map<number, number[]>([[0, DEPTH_ENERGIES.map(() => 0)]]);
  redshifts.forEach((redshift, row) => {
    const depths = kept
      .slice(row * logs.length, (row + 1) * logs.length)
      .map((share) => clamp(-Math.log(share), 0, DEEPEST));
    // Some published tables list a redshift twice; the first counts.
    if (redshift > 0 && !rows.has(redshift)) rows.set(redshift, resampled(depths, logs));
  });
  demand(rows.size > 1, "it has no redshift above 0");
  const sorted = [...rows].sort(([a], [b]) => a - b);
  return { redshifts: sorted.map(([redshift]) => redshift), depths: sorted.map(([, depths]) => depths) };
}

/** τ at `DEPTH_ENERGIES`, linear in the redshift between the table's. */
export function opticalDepths({ redshifts, depths }: EblTable, redshift: number): number[] {
  const last = redshifts[redshifts.length - 1];
  requireThat(
    redshift >= 0 && redshift <= last * (1 + 1e-6),
    `the redshift ${redshift} is outside the EBL table's, 0 to ${rounded(last, 4)}`,
  );
  const row = intervalOf(redshifts, redshift);
  const share = (redshift - redshifts[row]) / (redshifts[row + 1] - redshifts[row]);
  return depths[row].map((depth, k) => Math.round(1e5 * (depth + share * (depths[row + 1][k] - depth))) / 1e5);
}

/** With the absorption for its own redshift, or else for the one that all share. */
export function absorbedTarget(target: ListedTarget, table: EblTable, shared: SourceFields = {}): ListedTarget {
  const { source, warnings = [], fault } = target;
  const redshift = source?.redshift ?? shared.redshift;
  if (fault) return target;
  if (redshift === undefined)
    return {
      ...target,
      warnings: [...warnings, warning("input-assumed", "it has no redshift, so it is not absorbed")],
    };
  try {
    return { ...target, source: { ...source, optical_depths: opticalDepths(table, redshift) } };
  } catch (error) {
    return { ...target, fault: faultOf(error) };
  }
}
