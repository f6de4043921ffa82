// A source as a query or a row of a target list describes it.
import { requireThat } from "../irf/derived/checks.js";
import { checkSource, type Source } from "../irf/derived/counts.js";
import { CRAB, fluxAt, tabulatedSpectrum, type Decay, type Spectrum } from "../irf/derived/spectrum.js";
import { formatTime, type Instant } from "../time/scales.js";

/** Named as the query's parameters and the list's columns are, and in their units: TeV, s, cm⁻² s⁻¹ TeV⁻¹. */
export interface SourceFields {
  flux_amplitude?: number;
  flux_crab?: number;
  spectral_index?: number;
  spectral_curvature?: number;
  reference_energy?: number;
  cutoff_energy?: number;
  spectrum_energy?: readonly number[];
  spectrum_dnde?: readonly number[];
  spectrum_attenuation?: readonly number[];
  decay_index?: number;
  decay_delay?: number;
  decay_onset?: Instant;
  decay_reference?: number;
}

export function statesFlux(fields: SourceFields): boolean {
  return (fields.flux_amplitude ?? fields.flux_crab ?? fields.spectrum_dnde) !== undefined;
}

/** `own` with what `shared` says besides. A flux or an onset of its own replaces the shared one in any form. */
export function overlay(shared: SourceFields, own: SourceFields): SourceFields {
  const kept = { ...shared };
  if (statesFlux(own)) {
    kept.flux_amplitude = kept.flux_crab = undefined;
    if (kept.spectrum_dnde) kept.spectrum_energy = kept.spectrum_dnde = undefined;
  }
  if ((own.decay_delay ?? own.decay_onset) !== undefined) kept.decay_delay = kept.decay_onset = undefined;
  return { ...kept, ...own };
}

function modelOf(fields: SourceFields): Spectrum {
  const { flux_amplitude: amplitude, flux_crab: crab, spectral_index: index, cutoff_energy: cutoff } = fields;
  const { spectral_curvature: curvature = 0, reference_energy: reference = 1 } = fields;
  requireThat(amplitude === undefined || crab === undefined, "give flux_amplitude or flux_crab, not both");
  requireThat(
    index === undefined || index >= 0,
    `spectral_index must be 0 or more, not ${index}: the spectrum falls as E^-index`,
  );
  if (crab === undefined) {
    requireThat(
      amplitude !== undefined,
      '"flux_amplitude" is missing; or give flux_crab, or spectrum_energy with spectrum_dnde',
    );
    requireThat(index !== undefined, '"spectral_index" is missing; flux_amplitude needs it');
    return { amplitude, index, curvature, reference, cutoff };
  }
  requireThat(crab > 0, `flux_crab must be above 0, not ${crab}`);
  if (index !== undefined) return { amplitude: crab * fluxAt(CRAB, reference), index, curvature, reference, cutoff };
  requireThat(!curvature, "spectral_curvature needs spectral_index");
  return { ...CRAB, amplitude: crab * CRAB.amplitude, cutoff };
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
  const model = (["flux_amplitude", "flux_crab", "spectral_index", "cutoff_energy"] as const).find(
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
  const source = { spectrum: spectrumOf(fields), decay: decayOf(fields, start) };
  checkSource(source);
  return source;
}

/** Where nothing states a flux, the Crab's is assumed. */
export function sourceWithFlux(fields: SourceFields, start: Instant): Source {
  return sourceOf(statesFlux(fields) ? fields : { ...fields, flux_crab: 1 }, start);
}

/** Refuses fields for all targets that are at fault, unless a target has fields of its own, which may complete them. */
export function checkShared(shared: SourceFields, own: readonly (SourceFields | undefined)[], start: Instant): void {
  if (own.every((fields) => !Object.keys(fields ?? {}).length)) sourceWithFlux(shared, start);
}
