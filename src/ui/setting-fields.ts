import { labelled } from "./dom.js";
import { numberField, type NumberField } from "./fields.js";
import { formatShort } from "./format.js";
import { parseSetting, SETTINGS, usualValue, type Setting, type SettingName, type Settings } from "./settings.js";
import type { Change } from "./state.js";

/** Emptying a field brings back its default. */
export function settingFields(
  names: SettingName[],
  change: Change,
): { elements: HTMLElement[]; show(settings: Settings): void } {
  let current: Settings = {};
  const fields = names.map((name) => {
    const { range, whole, usual }: Setting = SETTINGS[name];
    const set = (value: number | undefined): void => change({ settings: { ...current, [name]: value } });
    return numberField(set, {
      parse: (text) => parseSetting(name, text),
      hint: `Type a ${whole ? "whole " : ""}number from ${range.map(formatShort).join(" to ")}`,
      empty: { placeholder: String(usual), clear: () => set(usualValue(name)) },
    });
  });
  return {
    elements: names.map((name, k) => labelled(SETTINGS[name].label, fields[k].input)),
    show(settings) {
      current = settings;
      names.forEach((name, k) => fields[k].show(settings[name]));
      // A limit on the Moon's distance lets it be up.
      const lit = fields[names.indexOf("moon_lit")] as NumberField | undefined;
      if (lit) lit.input.placeholder = settings.moon_distance === undefined ? SETTINGS.moon_lit.usual : "any";
    },
  };
}
