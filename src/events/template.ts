// Simulated gamma-ray events to one template file.
import { IrfError } from "../base/errors.js";
import { warning, warningText, type Warning } from "../base/warnings.js";
import type { Card } from "../fits/header.js";
import { CREATOR_CARDS } from "../irf/gadf/own-cards.js";
import { positionCards } from "../irf/gadf/position.js";
import { writeIrfs } from "../irf/gadf/write.js";
import type { IrfSet } from "../irf/irf.js";
import { buildComponents, isPointLike } from "./components.js";
import type { TemplateConfig } from "./config.js";
import { EventCounts } from "./counts.js";
import { findSelection } from "./cuts.js";
import { eventScanner, type OpenEvents } from "./event-list.js";
import { reviewCounts } from "./review.js";

export interface EventTemplate {
  irfs: IrfSet;
  /** The GADF file, with the grid point in its headers. */
  fits: Uint8Array;
  /** How many events the list has, and how many of them make up the effective area. */
  events: number;
  selected: number;
  warnings: Warning[];
}

function headerCards({ point, site, simulation }: TemplateConfig, events: number, selected: number): Card[] {
  const cards: [key: string, value: number | undefined, comment: string][] = [
    ["GEOLAT", site?.latitude, "[deg]"],
    ["GEOLON", site?.longitude, "[deg]"],
    ["ALTITUDE", site?.height, "[m]"],
    ["MC_NSHOW", simulation.n_showers, "simulated showers"],
    ["MC_EMIN", simulation.energy_min, "[TeV]"],
    ["MC_EMAX", simulation.energy_max, "[TeV]"],
    ["MC_INDEX", simulation.spectral_index, "spectral index"],
    ["MC_RMAX", simulation.max_impact, "[m] impact radius"],
    ["MC_VCMIN", simulation.viewcone_min, "[deg] view cone"],
    ["MC_VCMAX", simulation.viewcone_max, "[deg] view cone"],
    ["MC_NEVT", events, "events in the list"],
    ["MC_NSEL", selected, "events in the effective area"],
  ];
  return [
    ...CREATOR_CARDS,
    ...positionCards(point),
    ...cards.flatMap(([key, value, comment]): Card[] => (value === undefined ? [] : [[key, value, comment]])),
  ];
}

/** `open` is called once with fixed cuts, and again for each cut that comes from an efficiency or a containment. */
export async function templateFromEvents(open: OpenEvents, config: TemplateConfig): Promise<EventTemplate> {
  const scan = eventScanner(open, config);
  const selection = await findSelection(scan, config);
  const counts = new EventCounts(config, selection);
  const reading = await scan("IRFs", (event) => counts.add(event));
  if (counts.usable === 0)
    throw new IrfError(
      "invalid-file",
      reading.rows ? reading.warnings.map(warningText).join("; ") : "the table has no events",
    );

  const warnings = [...reading.warnings, ...selection.warnings, ...reviewCounts(counts, config)];
  if (!isPointLike(config) && !config.bins.rad)
    warnings.push(warning("component-missing", "a full-enclosure analysis needs a PSF; give bins.rad to get one"));
  const irfs = buildComponents(config, selection, counts);
  const fits = writeIrfs(Object.values(irfs), headerCards(config, reading.rows, counts.selected));
  return { irfs, fits, events: reading.rows, selected: counts.selected, warnings };
}
