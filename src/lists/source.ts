// A source as a query or a row of a target list describes it.
import { requireThat } from "../irf/derived/checks.js";
import type { Extension } from "../response/extension.js";
import { checkSource, type Source } from "../response/source.js";
import { CRAB, fluxAt, integralFlux, tabulatedSpectrum, type Decay, type Spectrum } from "../response/spectrum.js";
import { formatTime, type Instant } from "../time/scales.js";
import { rounded } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";

/** Named as the query's parameters and the list's columns are, and in their units: TeV, s, cm⁻² s⁻¹ TeV⁻¹. */
export interface SourceFields {
  flux_amplitude?: number;
  flux_crab?: number;
  /** In cm⁻² s⁻¹, from `flux_energy_min` up to `flux_energy_max`, or without an end. */
  flux_integral?: number;
  flux_energy_min?: number;
  flux_energy_max?: number;
  spectral_index?: number;
  spectral_curvature?: number;
  reference_energy?: number;
  cutoff_energy?: number;
  cutoff_index?: number;
  spectrum_energy?: readonly number[];
  spectrum_dnde?: readonly number[];
  spectrum_attenuation?: readonly number[];
  /** In degrees. */
  source_sigma?: number;
  source_radius?: number;
  redshift?: number;
  /** What an EBL table gives for that redshift; see `Spectrum`. */
  optical_depths?: readonly number[];
  decay_index?: number;
  decay_delay?: number;
  decay_onset?: Instant;
  decay_reference?: number;
}

export function statesFlux(fields: SourceFields): boolean {
  return (fields.flux_amplitude ?? fields.flux_crab ?? fields.flux_integral ?? fields.spectrum_dnde) !== undefined;
}

/** `own` with what `shared` says besides. A flux or an onset of its own replaces the shared one in any form. */
function overlay(shared: SourceFields, own: SourceFields): SourceFields {
  const kept = { ...shared };
  if (statesFlux(own)) {
    kept.flux_amplitude = kept.flux_crab = kept.flux_integral = undefined;
    if (own.flux_integral === undefined) kept.flux_energy_min = kept.flux_energy_max = undefined;
    if (kept.spectrum_dnde) kept.spectrum_energy = kept.spectrum_dnde = undefined;
  }
  if ((own.decay_delay ?? own.decay_onset) !== undefined) kept.decay_delay = kept.decay_onset = undefined;
  if ((own.source_sigma ?? own.source_radius) !== undefined) kept.source_sigma = kept.source_radius = undefined;
  return { ...kept, ...own };
}

/** In TeV: beyond this, a spectrum that falls faster than E⁻¹ is summed as a power law. */
const HIGHEST = 1e6;

/** In cm⁻² s⁻¹, between two energies in TeV. */
function fluxBetween(spectrum: Spectrum, low: number, high = Infinity): number {
  requireThat(low > 0 && low < Math.min(high, HIGHEST), "flux_energy_min must be above 0, and below flux_energy_max");
  if (high <= HIGHEST) return integralFlux(spectrum, low, high);
  const last = fluxAt(spectrum, HIGHEST);
  const index = last ? Math.log(fluxAt(spectrum, HIGHEST / Math.E) / last) : Infinity;
  requireThat(index > 1.001, "a spectrum that falls no faster than E^-1 has no integral flux; give flux_energy_max");
  return integralFlux(spectrum, low, HIGHEST) + (last * HIGHEST) / (index - 1);
}

function modelOf(fields: SourceFields): Spectrum {
  const { flux_amplitude: amplitude, flux_crab: crab, flux_integral: integral, spectral_index: index } = fields;
  const {
    spectral_curvature: curvature = 0,
    reference_energy: reference = 1,
    flux_energy_min: from,
    flux_energy_max: to,
  } = fields;
  const cutoff = { cutoff: fields.cutoff_energy, cutoffIndex: fields.cutoff_index };
  const fluxes = (["flux_amplitude", "flux_crab", "flux_integral"] as const).filter(
    (name) => fields[name] !== undefined,
  );
  requireThat(fluxes.length < 2, `give ${fluxes[0]} or ${fluxes[1]}, not both`);
  requireThat(
    fluxes.length > 0,
    '"flux_amplitude" is missing; or give flux_crab, flux_integral, or spectrum_energy with spectrum_dnde',
  );
  // A spectrum that bends down may well rise at its reference energy.
  requireThat(
    index === undefined || index >= 0 || curvature > 0 || cutoff.cutoff !== undefined,
    `spectral_index must be 0 or more, not ${index}: the spectrum falls as E^-index`,
  );
  requireThat(index !== undefined || crab !== undefined, `"spectral_index" is missing; ${fluxes[0]} needs it`);
  requireThat(index !== undefined || !curvature, "spectral_curvature needs spectral_index");
  requireThat(crab === undefined || crab > 0, `flux_crab must be above 0, not ${crab}`);
  const shape =
    index === undefined
      ? { ...CRAB, ...cutoff }
      : { amplitude: fluxAt(CRAB, reference), index, curvature, reference, ...cutoff };
  if (amplitude !== undefined) {
    requireThat(
      (from ?? to) === undefined,
      "flux_energy_min is for flux_integral or flux_crab; flux_amplitude is at reference_energy",
    );
    return { ...shape, amplitude };
  }
  requireThat(
    from !== undefined || (integral ?? to) === undefined,
    `"flux_energy_min" is missing: the energy above which the flux is given`,
  );
  if (from === undefined) return { ...shape, amplitude: (crab ?? NaN) * shape.amplitude };
  const wanted = integral ?? (crab ?? NaN) * fluxBetween(CRAB, from, to);
  requireThat(wanted > 0, `flux_integral must be above 0, not ${integral}`);
  return { ...shape, amplitude: (shape.amplitude * wanted) / fluxBetween(shape, from, to) };
}

/** A size of 0 is a point. */
function extensionOf({ source_sigma: sigma, source_radius: radius }: SourceFields): Extension | undefined {
  requireThat(!(sigma && radius), "give source_sigma or source_radius, not both");
  return sigma ? { sigma } : radius ? { radius } : undefined;
}

function spectrumOf(fields: SourceFields): Spectrum {
  const { spectrum_energy: energy, spectrum_dnde: dnde, spectrum_attenuation: attenuation } = fields;
  const values = dnde ?? attenuation;
  if (!energy && !values) return modelOf(fields);
  requireThat(
    energy !== undefined && values !== undefined && !(dnde && attenuation),
    "a table needs spectrum_energy, and either spectrum_dnde or spectrum_attenuation",
  );
  if (!dnde) return { ...modelOf(fields), table: { energy, values } };
  const model = (["flux_amplitude", "flux_crab", "flux_integral", "spectral_index", "cutoff_energy"] as const).find(
    (name) => fields[name] !== undefined,
  );
  const stray = model ?? (fields.spectral_curvature ? "spectral_curvature" : undefined);
  requireThat(
    !stray,
    `spectrum_dnde is the whole spectrum, so leave out ${stray}; spectrum_attenuation multiplies a model`,
  );
  return tabulatedSpectrum(energy, dnde);
}

function decayOf(fields: SourceFields, start?: Instant): Decay | undefined {
  const { decay_index: index, decay_delay: delay, decay_onset: onset, decay_reference: reference } = fields;
  if ((index ?? delay ?? onset ?? reference) === undefined) return undefined;
  requireThat(index !== undefined, "a decay needs decay_index");
  if (onset === undefined) {
    requireThat(
      delay !== undefined,
      "decay_index needs decay_delay, the time from the onset to the start, or decay_onset",
    );
    return { index, delay, reference };
  }
  requireThat(delay === undefined, "give decay_delay or decay_onset, not both");
  requireThat(start !== undefined, "decay_onset needs the time of the observation; for a point, give decay_delay");
  requireThat(onset < start, `decay_onset must be before the start, ${formatTime(start)}, but is ${formatTime(onset)}`);
  return { index, delay: start - onset, reference };
}

/** `start` is that of the observation, if it has one. Refuses what is incomplete or contradictory. */
export function sourceOf(fields: SourceFields, start?: Instant): Source {
  const spectrum = { ...spectrumOf(fields), opticalDepths: fields.optical_depths };
  const source = { spectrum, decay: decayOf(fields, start), extension: extensionOf(fields) };
  checkSource(source);
  return source;
}

/** Where nothing states a flux, the Crab's is assumed. */
export function sourceWithFlux(fields: SourceFields, start: Instant): Source {
  return sourceOf(statesFlux(fields) ? fields : { ...fields, flux_crab: 1 }, start);
}

/** Without what describes the spectrum's model. */
export function withoutSpectrum(fields: SourceFields): SourceFields {
  return Object.fromEntries(
    Object.entries(fields).filter(([name]) => !/^(flux|spectral|reference|cutoff)_/.test(name)),
  );
}

/** A row's fields with the query's. A pivot without a flux is half a spectrum: the Crab's flux there can be far off at 1 TeV. */
export function rowFields(shared: SourceFields, own: SourceFields): { fields: SourceFields; warnings: Warning[] } {
  const fields = overlay(shared, own);
  if (statesFlux(fields) || own.reference_energy === undefined) return { fields, warnings: [] };
  const text = "it has a reference energy but no flux there, so its spectrum was not used, and the Crab's was";
  return { fields: overlay(shared, withoutSpectrum(own)), warnings: [warning("input-ignored", text)] };
}

/** In Crab: GRB 221009A reached about 1e4. */
const BRIGHTEST = { steady: 300, transient: 1e6 };

/** Of a flux that no source has, which is most often one in the wrong unit. */
export function brightnessWarnings({ spectrum, decay }: Source): Warning[] {
  const times = Math.max(...[0.1, 1].map((energy) => fluxAt(spectrum, energy) / fluxAt(CRAB, energy) || 0));
  const text = `this flux is ${rounded(times, 2)} times the Crab's, brighter than any known source; check its unit`;
  return times > BRIGHTEST[decay ? "transient" : "steady"] ? [warning("input-implausible", text)] : [];
}

/** Refuses fields for all targets that are at fault, unless a target has fields of its own, which may complete them. */
export function checkShared(shared: SourceFields, own: readonly (SourceFields | undefined)[], start: Instant): void {
  if (own.every((fields) => Object.keys(fields ?? {}).every((name) => name === "redshift")))
    sourceWithFlux(shared, start);
}
