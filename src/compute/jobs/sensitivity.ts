import type { SensitivityAnswer } from "../../api/planning.js";
import type { Writable } from "../../api/schema.js";
import { writeJson } from "../../base/json-writer.js";
import { rounded } from "../../base/numbers.js";
import { logCenters } from "../../irf/derived/binning.js";
import { readSensitivity, type SensitivityOptions } from "../../response/sensitivity.js";
import { energyFluxAt } from "../../response/spectrum.js";
import type { Source } from "../../response/source.js";
import { ratesFor } from "../../runs/moments.js";
import type { Job } from "../job.js";
import type { Selection } from "../selection.js";
import { provenanceWith, roughly, writeCsv } from "./derived.js";

export interface SensitivityParams {
  selection: Selection;
  options: SensitivityOptions & Source;
  /** The spectrum's amplitude is a real source's. */
  hasFlux: boolean;
  format: "json" | "csv";
}

const UNITS = {
  offset: "deg",
  livetime: "s",
  energy_min: "TeV",
  energy_max: "TeV",
  e2dnde: "erg cm-2 s-1",
  on_radius: "deg",
  integral_flux: "cm-2 s-1",
  integral_on_radius: "deg",
};

function column<Name extends string>(rows: Record<Name, number>[], name: Name): number[] {
  return rows.map((row) => rounded(row[name], 6));
}

export const sensitivityJob: Job<SensitivityParams> = {
  name: "sensitivity",
  module: import.meta.url,
  cost: () => Infinity,
  run(grid, { selection, options, hasFlux, format }) {
    const { rates, answer } = ratesFor(grid, selection, { ...options, withRadii: options.onRadius === undefined });
    const { edges, differential, integral, warnings, ...used } = readSensitivity(rates, options);
    const provenance = provenanceWith(answer, warnings);
    const source = hasFlux && options.spectrum;
    const columns = {
      offset: used.offset,
      livetime: used.livetime,
      on_off_ratio: used.onOffRatio,
      significance: used.significance,
      min_events: used.minEvents,
      background_fraction: used.backgroundFraction,
      energy_min: edges.slice(0, -1),
      energy_max: edges.slice(1),
      e2dnde: column(differential, "e2dnde"),
      on_radius: column(differential, "onRadius"),
      limited_by: differential.map(({ limitedBy }) => limitedBy),
      excess: column(differential, "excess"),
      background: column(differential, "background"),
      integral_flux: column(integral, "flux"),
      integral_crab: column(integral, "crab"),
      integral_on_radius: column(integral, "onRadius"),
      integral_limited_by: integral.map(({ limitedBy }) => limitedBy),
      ...(source && { source_e2dnde: logCenters(edges).map((energy) => rounded(energyFluxAt(source, energy), 6)) }),
      e2dnde_error: differential.map(({ error }) => roughly(error)),
      integral_flux_error: integral.map(({ error }) => roughly(error)),
      live_fraction: used.liveFraction,
    };
    if (format === "csv") return writeCsv([{ provenance, columns }]);
    const units = { ...UNITS, ...(source && { source_e2dnde: UNITS.e2dnde }) };
    return writeJson({ ...provenance, ...columns, units } satisfies Writable<SensitivityAnswer>);
  },
};
