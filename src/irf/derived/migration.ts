// Energy bias and resolution, from the distribution of migra = reconstructed / true energy.
import { meanMigrations } from "../../kernels/migration.js";
import type { Irf } from "../irf.js";
import { pdfLayout } from "../pdf-layout.js";
import { requireKind } from "./checks.js";
import { distributionsOf, moments, quantile, type Distribution } from "./distribution.js";
import { axisStencil, ownStencil } from "./stencil.js";

/** All relative to the true energy. NaN outside the axes and in an empty bin. */
export interface EnergyMigration {
  /** The mean reconstructed energy, less the true one: gammapy's `EDispKernel.get_bias` with fine bins. */
  bias: number;
  /** The standard deviation of the reconstructed energy: `EDispKernel.get_resolution` with fine bins. */
  resolution: number;
  /** Half the width of the central 68.27% interval, which tails do not inflate. */
  halfWidth68: number;
}

/** The probability that a normal variable lies more than 1σ below its mean. */
const ONE_SIGMA_TAIL = 0.15865525393145707;

export function migrationOf(migra: Distribution | undefined): EnergyMigration {
  if (!migra) return { bias: NaN, resolution: NaN, halfWidth68: NaN };
  const { mean, deviation } = moments(migra);
  const halfWidth68 = (quantile(migra, 1 - ONE_SIGMA_TAIL) - quantile(migra, ONE_SIGMA_TAIL)) / 2;
  return { bias: mean - 1, resolution: deviation, halfWidth68 };
}

/** At a true energy in TeV and an offset in deg. */
export function energyMigration(edisp: Irf, energy: number, offset: number): EnergyMigration {
  requireKind(edisp, "edisp");
  return migrationOf(distributionsOf(edisp)(energy, offset));
}

/** The `bias` at the centre of each energy bin. */
export function binBiases(edisp: Irf, offset: number): Float64Array {
  const layout = pdfLayout(edisp);
  const offsets = axisStencil(edisp.axes[2], offset);
  if (!offsets) return new Float64Array(layout.stride).fill(NaN);
  const means = meanMigrations(edisp.data[0], layout, offsets);
  const own = offsets.cells.length > 1 ? meanMigrations(edisp.data[0], layout, ownStencil(offsets)) : means;
  return means.map((mean, bin) => (Number.isNaN(own[bin]) ? NaN : mean - 1));
}
