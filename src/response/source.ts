import { warning, type Warning } from "../base/warnings.js";
import { requirePositive } from "../irf/derived/checks.js";
import type { Extension } from "./extension.js";
import { checkDecay, checkSpectrum, type Decay, type Spectrum } from "./spectrum.js";

export interface Source {
  spectrum: Spectrum;
  /** Default: a steady source. */
  decay?: Decay;
  /** Default: a point. */
  extension?: Extension;
}

const sizeOf = (extension: Extension): number => ("sigma" in extension ? extension.sigma : extension.radius);

export function checkSource({ spectrum, decay, extension }: Source): void {
  checkSpectrum(spectrum);
  if (decay) checkDecay(decay);
  if (extension) requirePositive("the source's size", sizeOf(extension));
}

/** `offset` is in degrees. A Gaussian reaches as far as 2σ. */
export function extensionWarnings({ extension }: Pick<Source, "extension">, offset: number): Warning[] {
  const reach = extension ? sizeOf(extension) * ("sigma" in extension ? 2 : 1) : 0;
  const text = `the source reaches past the pointing, ${offset} deg from its centre: it spills into reflected OFF regions, and all of it is given the response at its centre`;
  return reach > offset ? [warning("off-regions", text)] : [];
}
