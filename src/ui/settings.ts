// The numbers that the closed cards take. Each has its name in the page's address.
import { parseNumber } from "./format.js";

export interface Setting {
  label: string;
  /** The least and greatest value. */
  range: [number, number];
  whole?: boolean;
  /** The default, or where there is none, what an empty field means. */
  usual: number | string;
}

export const SETTINGS = {
  energy: { label: "Energy (TeV)", range: [1e-6, 1e6], usual: "default" },
  hours: { label: "Live time (h)", range: [1e-4, 1e6], usual: 50 },
  crab: { label: "Flux (Crab units)", range: [1e-6, 1e6], usual: 0.05 },
  index: { label: "Spectral index", range: [0, 10], usual: "the Crab's shape" },
  above: { label: "Detect above (TeV)", range: [1e-6, 1e6], usual: "all energies" },
  nights: { label: "Nights", range: [1, 365], whole: true, usual: 1 },
  zenith_max: { label: "Zenith up to (deg)", range: [1, 89], usual: 60 },
  moon_lit: { label: "Moon lit up to (%)", range: [0, 100], usual: "Moon down" },
  moon_distance: { label: "Moon farther than (deg)", range: [0, 180], usual: "no limit" },
} satisfies Record<string, Setting>;

export type SettingName = keyof typeof SETTINGS;
export type Settings = Partial<Record<SettingName, number>>;
export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

export function usualValue(name: SettingName): number | undefined {
  const { usual }: Setting = SETTINGS[name];
  return typeof usual === "number" ? usual : undefined;
}

/** NaN for what the setting cannot be. */
export function parseSetting(name: SettingName, text: string): number {
  const { range, whole }: Setting = SETTINGS[name];
  const value = parseNumber(text);
  return value >= range[0] && value <= range[1] && (!whole || Number.isInteger(value)) ? value : NaN;
}
