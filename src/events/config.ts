// A template's config, checked and in TeV, m and deg.
import { IrfError, within } from "../base/errors.js";
import { rounded } from "../base/numbers.js";
import { checkManifest } from "../grid/manifest.js";
import { ANGLE_AXES, type Point } from "../irf/gadf/position.js";
import { parseQuantity } from "../irf/units.js";
import type { Site } from "../sky/site.js";
import { binEdges } from "./bins.js";
import { checkConfigFile, type BinsFile, type ConfigFile, type Quantity } from "./config-schema.js";
import { hasOneOffset, type Simulation } from "./simulation.js";

const MAX_TABLE_CELLS = 4_000_000;

export interface TemplateConfig extends Omit<ConfigFile, "simulation" | "point" | "cuts" | "bins" | "site"> {
  simulation: Simulation;
  point: Point;
  cuts: Partial<Record<keyof ConfigFile["cuts"], number>>;
  /** Edges. `energy` is true energy; `reco_energy` is what the cuts are binned in. */
  bins: Record<"energy" | "reco_energy" | "migra" | "offset", Float64Array> & { rad?: Float64Array };
  site?: Site;
}

function demand(holds: boolean, message: string): void {
  if (!holds) throw new IrfError("invalid-file", message);
}

function inUnit(value: Quantity, unit: string): number {
  return typeof value === "number" ? value : rounded(parseQuantity(value, unit), 15);
}

function converted<T extends Record<string, Quantity>>(
  values: T,
  unitOf: (key: string) => string,
): { [Key in keyof T]: number } {
  const entries = Object.entries(values).map(([key, value]) => [key, within(key, () => inUnit(value, unitOf(key)))]);
  return Object.fromEntries(entries) as { [Key in keyof T]: number };
}

function readSimulation(file: ConfigFile["simulation"]): Simulation {
  const units: Partial<Record<string, string>> = { energy: "TeV", max: "m", viewcone: "deg" };
  const simulation = converted(file, (key) => units[key.split("_")[0]] ?? "");
  const { energy_min, energy_max, max_impact, viewcone_min, viewcone_max } = simulation;
  demand(0 < energy_min && energy_min < energy_max, "energy_min must be above 0 and below energy_max");
  demand(max_impact > 0, "max_impact must be above 0");
  demand(
    0 <= viewcone_min && viewcone_min <= viewcone_max && viewcone_max <= 180,
    "viewcone_min and viewcone_max must be in order, and from 0 to 180 deg",
  );
  return simulation;
}

function readCuts(file: ConfigFile["cuts"]): TemplateConfig["cuts"] {
  const cuts = converted(file, (key) => (/^theta(_m..)?$/.test(key) ? "deg" : ""));
  const has = (key: keyof typeof cuts): boolean => cuts[key] !== undefined;
  demand(!has("gh_score") || !has("gh_efficiency"), "give gh_score or gh_efficiency, not both");
  demand(!has("theta") || !has("theta_containment"), "give theta or theta_containment, not both");
  demand(
    has("theta_containment") || !(has("theta_min") || has("theta_max")),
    "theta_min and theta_max go with theta_containment; a fixed cut is theta",
  );
  const { theta = Infinity, theta_min = 0, theta_max = Infinity } = cuts;
  demand(theta > 0, "theta must be above 0; leave it out for full enclosure");
  demand(0 <= theta_min && theta_min < theta_max, "theta_max must be above theta_min, and neither negative");
  return cuts;
}

function readBins(file: ConfigFile["bins"], simulation: Simulation): TemplateConfig["bins"] {
  const edges = (name: string, bins: BinsFile, unit: string): Float64Array =>
    within(name, () =>
      binEdges(
        Array.isArray(bins)
          ? bins.map((edge) => inUnit(edge, unit))
          : { ...bins, min: inUnit(bins.min, unit), max: inUnit(bins.max, unit) },
        unit !== "deg",
      ),
    );
  const bins = {
    energy: edges("energy", file.energy, "TeV"),
    reco_energy: edges("reco_energy", file.reco_energy ?? file.energy, "TeV"),
    migra: edges("migra", file.migra, ""),
    offset: edges("offset", file.offset, "deg"),
    rad: file.rad && edges("rad", file.rad, "deg"),
  };
  const longest = Math.max(bins.migra.length, bins.rad?.length ?? 0);
  const cells = (bins.energy.length - 1) * (bins.offset.length - 1) * (longest - 1);
  demand(cells <= MAX_TABLE_CELLS, `a table would have ${cells} cells; the limit is ${MAX_TABLE_CELLS}`);
  demand(
    !hasOneOffset(simulation) || bins.offset.length === 2,
    "offset: a point source has one offset, so give one bin around it; for diffuse events, set viewcone_max",
  );
  demand(!bins.rad || bins.rad[0] === 0, "rad: the first edge must be 0");
  return bins;
}

/** Check the content of a config file, as docs/templates.md describes it. */
export function checkTemplateConfig(data: unknown): TemplateConfig {
  const file = checkConfigFile(structuredClone(data));
  const simulation = within("simulation", () => readSimulation(file.simulation));
  const point = within("point", () => converted(file.point, (axis) => (ANGLE_AXES.includes(axis) ? "deg" : "")));
  const { zenith = 0 } = point;
  demand(zenith >= 0 && zenith < 90, `point: zenith must be from 0 to below 90 deg, not ${zenith}`);
  // What a grid would refuse is refused now, not after the events are read.
  const axes = Object.keys(point).map((name) => ({ name }));
  const { site } = checkManifest({ site: file.site, axes, templates: [{ file: "template.fits", point }] });
  const cuts = within("cuts", () => readCuts(file.cuts));
  return { ...file, simulation, point, site, cuts, bins: within("bins", () => readBins(file.bins, simulation)) };
}
