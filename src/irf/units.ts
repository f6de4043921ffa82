import { IrfError } from "../base/errors.js";
import { parseDecimal } from "../base/numbers.js";

/** A multiple of TeV, m, deg and s, each to a power. A steradian is an angle squared. */
interface Unit {
  factor: number;
  powers: readonly number[];
}

const DEGREES_PER_RADIAN = 180 / Math.PI;
const ONE: Unit = { factor: 1, powers: [0, 0, 0, 0] };

/** The first of a unit's names is its own. */
function family(powers: number[], factors: Record<string, number>): [string, Unit & { name: string }][] {
  return Object.entries(factors).flatMap(([names, factor]) =>
    names.split(" ").map((name, _, [own]): [string, Unit & { name: string }] => [name, { factor, powers, name: own }]),
  );
}

// Looked up in lower case: files say MEV and Mev, and none means milli-electronvolts.
const NAMED_UNITS = new Map([
  ...family([1, 0, 0, 0], {
    ev: 1e-12,
    kev: 1e-9,
    mev: 1e-6,
    gev: 1e-3,
    tev: 1,
    pev: 1e3,
    eev: 1e6,
    erg: 1 / 1.602176634,
    j: 1e7 / 1.602176634,
  }),
  ...family([0, 1, 0, 0], { mm: 1e-3, cm: 1e-2, dm: 0.1, "m meter meters metre metres": 1, km: 1e3 }),
  ...family([0, 0, 1, 0], { "deg degs degree degrees ° º": 1, arcmin: 1 / 60, arcsec: 1 / 3600, mas: 1 / 3.6e6 }),
  ...family([0, 0, 1, 0], { "rad radian radians": DEGREES_PER_RADIAN, mrad: DEGREES_PER_RADIAN / 1e3, hourangle: 15 }),
  ...family([0, 0, 2, 0], { "sr steradian": DEGREES_PER_RADIAN ** 2, msr: DEGREES_PER_RADIAN ** 2 / 1e3 }),
  ...family([0, 0, 0, 1], {
    ms: 1e-3,
    "s sec secs second seconds": 1,
    ks: 1e3,
    "min mins minute minutes": 60,
    "h hr hrs hour hours": 3600,
    "d day days": 86400,
  }),
  ...family([1, 0, 0, -1], { w: 1e7 / 1.602176634 }),
  ...family([0, 0, 0, -1], { hz: 1, khz: 1e3 }),
  ...family([0, 0, 0, 0], { "count counts ct ph photon photons phot events none dimensionless": 1, "% percent": 0.01 }),
]);

const SUPERSCRIPTS: Record<string, string> = { "⁻": "-", "¹": "1", "²": "2", "³": "3" };
const POWER = /^(?:\s*(?:\*\*|\^)\s*)?(?:[({]\s*([+-]?\d+)\s*[)}]|([+-]?\d+))/;

function multiply(a: Unit, b: Unit, power: number): Unit {
  return { factor: a.factor * b.factor ** power, powers: a.powers.map((own, index) => own + b.powers[index] * power) };
}

/** FITS, OGIP and astropy spellings: "m2", "m**2", "10**4 cm^2", "sr^(-1)", "1/s/MeV/sr", "1 / (MeV s sr)". */
function parseUnit(text: string): Unit | undefined {
  let rest = text.replace(/[⁻¹²³]/g, (raised) => SUPERSCRIPTS[raised]).trim();
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length);
    return match;
  };
  const base = (): Unit | undefined => {
    if (take(/^\(\s*/)) {
      const inner = product();
      return take(/^\s*\)/) ? inner : undefined;
    }
    const number = take(/^\d+(\.\d*)?(e[+-]?\d+)?/i);
    if (number) return { ...ONE, factor: Number(number[0]) };
    return NAMED_UNITS.get(take(/^([a-z]+|[°º%])/i)?.[0].toLowerCase() ?? "");
  };
  const product = (): Unit | undefined => {
    let unit = ONE;
    let divided = false;
    while (rest && !/^\s*\)/.test(rest)) {
      const divides = take(/^\s*([/*.]?)\s*/)?.[1] === "/";
      // Conventions disagree on whether "1/s sr" divides by sr.
      if (divided && !divides) return undefined;
      divided = divides;
      const term = base();
      if (!term) return undefined;
      const power = take(POWER);
      unit = multiply(unit, term, Number(power?.[1] ?? power?.[2] ?? 1) * (divides ? -1 : 1));
    }
    return unit;
  };
  const unit = text.length <= 80 ? product() : undefined;
  return unit && !rest && unit.factor > 0 && Number.isFinite(unit.factor) ? unit : undefined;
}

/** What a value in unit `from` is multiplied by to be in unit `to`. "" is a pure number. */
export function unitFactor(from: string, to: string): number {
  const [source, target] = [parseUnit(from), parseUnit(to)];
  if (!source || !target)
    throw new IrfError("invalid-file", `the unit "${source ? to : from}" is unknown or ambiguous`);
  if (source.powers.some((power, index) => power !== target.powers[index])) {
    throw new IrfError("invalid-file", `the unit "${from}" cannot be converted to ${to || "a pure number"}`);
  }
  return source.factor / target.factor;
}

export function isUnitOf(text: string, unit: string): boolean {
  return text !== "" && String(parseUnit(text)?.powers) === String(parseUnit(unit)?.powers);
}

/** The own name of a word that is a unit like `unit`: "h" for "Hours" and "s". */
export function unitNamed(word: string, unit: string): string | undefined {
  return isUnitOf(word, unit) ? NAMED_UNITS.get(word.toLowerCase())?.name : undefined;
}

const CRAB_UNIT = /^(m|milli|% ?)?(?:crabs?(?: units?)?|c\.? ?u\.?)$/i;

/** What a flux in this unit is multiplied by to be in Crab; undefined if it is no such unit. */
export function crabFactor(text: string): number | undefined {
  const [whole, prefix] = CRAB_UNIT.exec(text) ?? [];
  return whole === undefined ? undefined : !prefix ? 1 : prefix.startsWith("%") ? 0.01 : 0.001;
}

/** "20", "20.0 deg" or "0.35rad", as a number in `unit`. A bare number is taken to be in `bareUnit`. */
export function parseQuantity(text: string, unit: string, bareUnit = unit): number {
  const parts = /^([+-]?[\d.]+(?:e[+-]?\d+)?)\s*([^\d.,\s].*)?$/i.exec(text.trim());
  const value = parts ? parseDecimal(parts[1]) : undefined;
  if (!parts || value === undefined) throw new IrfError("invalid-file", `"${text}" is not a number`);
  return value * unitFactor(parts[2] ?? bareUnit, unit);
}
