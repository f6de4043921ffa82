// A row's flux. Its kind follows from its unit: Crab, differential or integral. docs/sources.md lists the columns.
import { IrfError, unlessRefused } from "../base/errors.js";
import { rounded } from "../base/numbers.js";
import { crabFactor, isUnitOf, parseQuantity } from "../irf/units.js";
import { columnKey, type TableColumn, type TableRow } from "../tables/table.js";
import { filledColumn, quantityIn } from "./cells.js";
import type { SourceFields } from "./source.js";

const UNITS = { flux_amplitude: "cm-2 s-1 TeV-1", flux_integral: "cm-2 s-1" };
type Kind = keyof typeof UNITS | "flux_crab";

export interface FluxColumn {
  column: TableColumn;
  /** What it holds where no unit says. */
  kind?: Kind;
  /** In TeV, as its heading has them: the energy at or above which it holds, and where an integral ends. */
  energy?: number;
  end?: number;
}

/** Whatever might be a flux, and what is only its error. */
const FLUX_LIKE = /FLUX|^(DNDE|NORM|AMPLITUDE|N0|F0?|PHI0?)(_|$)|_(NORM|DNDE)$/;
const ERROR_LIKE = /^(E|UNC|ERR|D)_|ERR|_UL$|FLAG|BAND|HISTORY|^FLUX_ENERGY_/;
const HEADED =
  /^(?:SPEC_)?(?:INT(?:EGRAL)?_)?(?:FLUX|DNDE|NORM|F)(?:_SPEC)?(?:_(?:INT|DIFF|ABOVE|GT|AT|E))?[_(]*(?:E_?)?[>@]?_?(\d[\d.]*_?[MGT]EV)\)?(?:_(M?CRAB))?$/;
const NUMBER_AND_REST = /^([+-]?[\d.,]+(?:e[+-]?\d+)?) ?(?!e[+-]?\d)([^\d.,\s].*)$/i;

export function isFluxLike({ name }: TableColumn): boolean {
  return FLUX_LIKE.test(columnKey(name)) && !ERROR_LIKE.test(columnKey(name));
}

/** Columns such as "flux", "flux_mCrab", "Flux (>1 TeV) [Crab]" and "dnde_1TeV". */
export function headedFlux(given: TableColumn): FluxColumn | undefined {
  // "Flux (>1 TeV) [Crab]" has been split at its first bracket, or at its square one.
  const [, inBrackets, unit = ""] = /^((?:E ?)?[>@][^)\]]*)(?:[)\]] ?[([](.*))?$/i.exec(given.unit) ?? [];
  const column = inBrackets ? { ...given, unit } : given;
  const key = columnKey(`${given.name} ${inBrackets ?? ""}`);
  const [, crab] = /^FLUX_(M?CRAB|CU)$/.exec(key) ?? [];
  if (crab) return { column: { ...column, unit: column.unit || crab }, kind: "flux_crab" };
  if (/^(CRAB|CRAB_UNITS|CRAB_FLUX)$/.test(key)) return { column, kind: "flux_crab" };
  if (key === "FLUX") return { column };
  // Fermi-LAT's 2FHL.
  if (key === "FLUX50") return { column, kind: "flux_integral", energy: 0.05, end: 2 };
  const [, written, inCrab] = HEADED.exec(key) ?? [];
  const energy = written && unlessRefused(() => rounded(parseQuantity(written.replace("_", ""), "TeV")));
  if (!energy) return undefined;
  const kind = /INT|ABOVE|GT|>/.test(key)
    ? "flux_integral"
    : /DNDE|NORM|DIFF|_AT_|@/.test(key)
      ? "flux_amplitude"
      : undefined;
  return { column: inCrab ? { ...column, unit: inCrab } : column, kind, energy };
}

/** Undefined if the cell is empty, or nothing tells its kind. */
export function fluxIn(row: TableRow, { column, kind: usual, energy, end }: FluxColumn): SourceFields | undefined {
  if (!filledColumn(row, [column])) return undefined;
  const [, number, inCell] = NUMBER_AND_REST.exec(row.text(column)) ?? [];
  const unit = inCell ?? column.unit;
  const inCrab = crabFactor(unit);
  const byUnit = inCrab
    ? "flux_crab"
    : (Object.keys(UNITS) as (keyof typeof UNITS)[]).find((one) => isUnitOf(unit, UNITS[one]));
  const kind = byUnit ?? usual;
  if (!kind) return undefined;
  const value =
    inCell && byUnit
      ? rounded(
          kind === "flux_crab"
            ? Number(number.replace(",", "."))
            : parseQuantity(`${number.replace(",", ".")} ${unit}`, UNITS[kind]),
        )
      : quantityIn(row, [inCrab ? { ...column, unit: "" } : column], kind === "flux_crab" ? "" : UNITS[kind]);
  if (value === undefined || Number.isNaN(value))
    throw new IrfError("invalid-file", `column ${column.name}: "${row.text(column)}" is no flux`);
  const flux = { [kind]: rounded(value * (inCrab ?? 1)) };
  if (!energy) return flux;
  const isAbove = kind === "flux_integral" || (kind === "flux_crab" && usual !== "flux_amplitude");
  return isAbove
    ? { ...flux, flux_energy_min: energy, ...(end && { flux_energy_max: end }) }
    : { ...flux, reference_energy: energy };
}
