import type { Control } from "../controls.js";
import { html, labelled, select } from "../dom.js";
import { numberField } from "../fields.js";
import { formatShort, parseAngle } from "../format.js";
import { isDate, today, type Change, type Night } from "../state.js";

/** J2000, in deg. */
const TARGETS: Record<string, [ra: number, dec: number]> = {
  "Crab Nebula": [83.633, 22.0145],
  "Mrk 421": [166.114, 38.209],
  "Mrk 501": [253.468, 39.76],
  "Galactic Centre": [266.417, -29.008],
  "PKS 2155-304": [329.717, -30.226],
};
const OWN_TARGET = "by coordinates";

const knownName = ({ ra, dec }: Night): string | undefined =>
  Object.keys(TARGETS).find((name) => String(TARGETS[name]) === `${ra},${dec}`);

export const targetName = (night: Night): string =>
  night.name ?? knownName(night) ?? `RA ${formatShort(night.ra)}°, Dec ${formatShort(night.dec)}°`;

export function nightForm(change: Change): Control {
  const draft: Partial<Night> = { date: today() };
  const edit = (changes: Partial<Night>): void => {
    // Another night is still the same target's.
    const { ra, dec, date, name } = Object.assign(draft, changes, "date" in changes ? {} : { name: undefined });
    if (ra !== undefined && dec !== undefined && date) change({ night: { ra, dec, date, name } });
  };
  const target = select([OWN_TARGET, ...Object.keys(TARGETS)], (name) => {
    if (name !== OWN_TARGET) edit({ ra: TARGETS[name][0], dec: TARGETS[name][1] });
  });
  const [ra, dec] = (["ra", "dec"] as const).map((name) =>
    numberField((value) => edit({ [name]: value }), {
      parse: (text) => parseAngle(text, name === "ra" ? 15 : 1),
      hint: name === "ra" ? "Type degrees, or hours as 05:34:32" : "Type degrees, as 22.01 or +22:00:52",
    }),
  );
  const date = html("input", { type: "date", value: draft.date });
  date.addEventListener("change", () => isDate(date.value) && edit({ date: date.value }));
  const fields = { Target: target, "RA (deg)": ra.input, "Dec (deg)": dec.input, "Evening of": date };
  return {
    element: html("div", { class: "form" }, ...Object.entries(fields).map((field) => labelled(...field))),
    show({ night }) {
      if (!night) return;
      Object.assign(draft, { name: undefined }, night);
      target.options[0].textContent = night.name ?? OWN_TARGET;
      ra.show(night.ra);
      dec.show(night.dec);
      if (document.activeElement !== date) date.value = night.date;
      target.value = (!night.name && knownName(night)) || OWN_TARGET;
    },
  };
}
