// A row's spectrum, as this service, gammapy and the catalogues name it. docs/sources.md lists the columns.
import { IrfError } from "../base/errors.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import type { WholeTable } from "../tables/read.js";
import { columnKey, type TableColumn, type TableRow } from "../tables/table.js";
import { columnsNamed, filledColumn, quantityColumns, quantityIn } from "./cells.js";
import { fluxIn, headedFlux, isFluxLike, type FluxColumn } from "./flux-columns.js";
import type { SourceFields } from "./source.js";

const UNITS = {
  index: "",
  curvature: "",
  reference: "TeV",
  cutoff: "TeV",
  inverseCutoff: "TeV-1",
  cutoffIndex: "",
  from: "TeV",
  to: "TeV",
  /** Fermi-LAT's a of 4FGL, in MeV to the power of −b, and its d of 4FGL-DR3. */
  exponentFactor: "",
  exponentFactorAtPivot: "",
  /** gammapy's: a log parabola's index, or beside an index the cut-off's. */
  alpha: "",
};
type Quantity = keyof typeof UNITS;
/** The names of each one's columns, the preferred one first. */
type Names = Partial<Record<Quantity | "amplitude" | "integral", string>>;

const ANY_MODEL: Names = {
  amplitude: "flux_amplitude amplitude flux_density",
  integral: "flux_integral integral_flux",
  index: "spectral_index index photon_index spec_idx spec_index",
  reference: "reference_energy pivot_energy",
  from: "flux_energy_min eth emin",
  to: "flux_energy_max emax",
};
/** Words that mean other things too. They count only beside an amplitude. */
const BESIDE_AMPLITUDE: Names = { reference: "reference e_ref e0", alpha: "alpha", curvature: "beta", index: "gamma" };
const CURVED: Names = { curvature: "spectral_curvature curvature" };
const CUT_OFF: Names = {
  cutoff: "cutoff_energy cutoff ecut e_cut",
  inverseCutoff: "lambda_ lambda",
  cutoffIndex: "cutoff_index exp_index",
};

/** Where a column names each row's model: Fermi-LAT's, HGPS's and gamma-cat's, and the columns that each has of its own. */
const MODELS: { type: RegExp; names: Names[]; has: Quantity[] }[] = [
  {
    type: /^(powerlaw2?|pl2?)$/,
    has: [],
    names: [
      {
        amplitude: "pl_flux_density flux_spec_pl_diff_pivot spec_pl_norm",
        integral: "spec_pl2_flux",
        index: "pl_index powerlaw_index index_spec_pl spec_pl_index spec_pl2_index",
        reference: "energy_spec_pl_pivot spec_pl_e_ref",
        from: "spec_pl2_e_min",
        to: "spec_pl2_e_max",
      },
    ],
  },
  {
    type: /^(logparabola|lp)$/,
    has: ["curvature"],
    names: [{ amplitude: "lp_flux_density", index: "lp_index", curvature: "lp_beta" }, CURVED],
  },
  {
    type: /^(pl(super)?expcutoff\d?|plec|ecpl|expcutoffpowerlaw)$/,
    has: ["cutoff", "inverseCutoff", "cutoffIndex", "exponentFactor", "exponentFactorAtPivot"],
    names: [
      {
        amplitude: "plec_flux_density flux_spec_ecpl_diff_pivot spec_ecpl_norm",
        index: "plec_indexs plec_index index_spec_ecpl spec_ecpl_index",
        reference: "energy_spec_ecpl_pivot spec_ecpl_e_ref",
        cutoff: "spec_ecpl_e_cut",
        inverseCutoff: "lambda_spec_ecpl",
        cutoffIndex: "plec_exp_index",
        exponentFactor: "plec_expfactor",
        exponentFactorAtPivot: "plec_expfactors",
      },
      CUT_OFF,
    ],
  },
];
const TYPE_COLUMNS = ["spectrumtype", "spectrum_type", "spec_type", "spectral_model", "spectral_type"];
const EVERY_MODEL: readonly Quantity[] = ["index", "reference", "from", "to", "alpha"];
const MEV = 1e-6;

type Values = Partial<Record<Quantity, number>>;

/** Fermi-LAT's cut-offs are 1 at the pivot (Acero et al. 2015, equation 2; Abdollahi et al. 2020, equation 4; 2022, equation 2). */
function cutoffOf(values: Values, isFermi: boolean): { cutoff?: number; gain: number; indexChange: number } {
  const { reference = 1, cutoffIndex: power = 1, exponentFactor: a, exponentFactorAtPivot: d, inverseCutoff } = values;
  const stated = values.cutoff ?? (inverseCutoff ? 1 / inverseCutoff : undefined);
  const cutoff = d ? reference * ((power * power) / d) ** (1 / power) : a ? MEV * a ** (-1 / power) : stated;
  const gain = cutoff !== undefined && isFermi ? Math.exp((reference / cutoff) ** power) : 1;
  return { cutoff, gain, indexChange: d ? -d / power : 0 };
}

function fieldsOf(flux: SourceFields, values: Values, isFermi: boolean): SourceFields {
  const { alpha, curvature, reference, from, to } = values;
  const index = values.index ?? alpha;
  const power = values.cutoffIndex ?? (values.index === undefined ? undefined : alpha);
  const { cutoff, gain, indexChange } = cutoffOf({ ...values, cutoffIndex: power }, isFermi);
  const fields: SourceFields = {
    spectral_index: index === undefined ? index : index + indexChange,
    spectral_curvature: curvature,
    reference_energy: reference,
    cutoff_energy: cutoff,
    cutoff_index: cutoff === undefined ? cutoff : power,
    ...(flux.flux_amplitude === undefined && { flux_energy_min: from, flux_energy_max: to }),
    ...flux,
  };
  if (flux.flux_amplitude !== undefined) fields.flux_amplitude = gain * flux.flux_amplitude;
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

export interface Reader<Value> {
  /** Those that it reads. */
  columns: TableColumn[];
  read(row: TableRow, warnings: Warning[]): Value;
}

export function spectrumReader(table: WholeTable): Reader<SourceFields> {
  // pandas calls its row numbers "index".
  const isRowNumber = ({ name, index }: TableColumn): boolean => index === 0 && columnKey(name) === "INDEX";
  const named = (all: readonly Names[], key: keyof Names, unit = ""): TableColumn[] =>
    quantityColumns(
      table,
      all.flatMap((names) => names[key]?.split(" ") ?? []),
      unit,
    ).filter((column) => !isRowNumber(column));
  const shared = named([ANY_MODEL], "amplitude").length ? [ANY_MODEL, BESIDE_AMPLITUDE] : [ANY_MODEL];
  const headed = table.columns.flatMap((column) => headedFlux(column) ?? []);
  const columnsOf = (own: readonly Names[], has: readonly Quantity[]) => ({
    fluxes: [
      ...named([...own, ...shared], "amplitude").map((column): FluxColumn => ({ column, kind: "flux_amplitude" })),
      ...named([...own, ...shared], "integral").map((column): FluxColumn => ({ column, kind: "flux_integral" })),
      ...headed,
    ],
    quantities: [...EVERY_MODEL, ...has].map((key) => ({ key, columns: named([...own, ...shared], key, UNITS[key]) })),
  });
  const types = columnsNamed(table, TYPE_COLUMNS);
  const models = types.length ? MODELS.map(({ type, names, has }) => ({ type, ...columnsOf(names, has) })) : [];
  const untyped = columnsOf(
    [CURVED, CUT_OFF],
    Object.keys(UNITS).filter((key) => !EVERY_MODEL.includes(key as Quantity)) as Quantity[],
  );
  const columns = [...models, untyped].flatMap(({ fluxes, quantities }) => [
    ...fluxes.map(({ column }) => column),
    ...quantities.flatMap((quantity) => quantity.columns),
  ]);
  const fluxLike = table.columns.filter(isFluxLike);

  const read = (row: TableRow, warnings: Warning[]): SourceFields => {
    const typeColumn = filledColumn(row, types);
    const type =
      typeColumn &&
      row
        .text(typeColumn)
        .toLowerCase()
        .replace(/spectralmodel$|[\s_-]/g, "");
    const model = type ? models.find((one) => one.type.test(type)) : untyped;
    if (!model)
      throw new IrfError(
        "invalid-file",
        `the spectral model "${type}" is none of a power law, a log parabola and a cut-off`,
      );
    const stated = model.fluxes.flatMap((column) => fluxIn(row, column) ?? []);
    // A catalogue gives one flux in several forms, but two of this service's own contradict each other.
    const own = model.fluxes.filter(({ column }) => /^FLUX_(AMPLITUDE|INTEGRAL|CRAB)$/.test(columnKey(column.name)));
    const flux: SourceFields = Object.assign(
      {},
      ...own.map((column) => fluxIn(row, column)),
      stated[0],
    ) as SourceFields;
    const unread = stated.length ? [] : fluxLike.filter((column) => filledColumn(row, [column]));
    if (unread.length) {
      const names = listed(
        unread.map(({ name }) => name),
        3,
      );
      warnings.push(
        warning("input-ignored", `its spectrum was not used, as the kind and unit of its flux are not known: ${names}`),
      );
      return {};
    }
    const isNone = (column: TableColumn): boolean => /^[+-]?inf(inity)?$/i.test(row.text(column));
    const values = model.quantities.map(({ key, columns: all }) => {
      const usable = key === "cutoff" || key === "to" ? all.filter((column) => !isNone(column)) : all;
      return [key, quantityIn(row, usable, UNITS[key])];
    });
    return fieldsOf(flux, Object.fromEntries(values) as Values, /^pl.*expcutoff/.test(type ?? ""));
  };
  return { columns: [...types, ...columns], read };
}
