import { IrfError, within } from "../../base/errors.js";
import { warning, warningAbout, type Warning } from "../../base/warnings.js";
import { describeHdu, failsDatasum, type Hdu } from "../../fits/read.js";
import { axisEdges, axisFromEdges, type Axis } from "../axis.js";
import { CLASSES, COMPONENTS, type Component } from "../classes.js";
import type { Irf, IrfSet } from "../irf.js";
import { classifyHdu, isCopy, isForCosmicRays, isOtherResponse, isSkyMap, plainName, type IrfHdu } from "./classify.js";
import { cleanValues, type CleanOptions } from "./clean.js";
import { readKeywords } from "./keywords.js";
import { inGadfOrientation } from "./mirrored-background.js";
import { foldNegativeMigra, readGadfTable, readRowPerBinCuts, type Warn } from "./read-table.js";

export interface ReadOptions extends CleanOptions {
  /** The EXTNAME to take for a component where a file has several. */
  hdus?: Partial<Record<Component, string>>;
  /** Read only these. */
  components?: readonly Component[];
}

export interface IrfFile {
  irfs: IrfSet;
  /** Why a component that is in the file could not be read. The others are not affected. */
  failures: Partial<Record<Component, string>>;
  /** The HDU that was taken where several could have been and none was named. */
  chosen: Partial<Record<Component, string>>;
  warnings: { component?: Component; message: Warning }[];
}

function choose(component: Component, candidates: IrfHdu[], wanted: string | undefined, file: IrfFile): IrfHdu {
  const names = candidates.map(({ hdu }) => describeHdu(hdu)).join(", ");
  const named = (name: string): IrfHdu[] =>
    candidates.filter(({ hdu }) => [hdu.name, `HDU ${hdu.index}`].map(plainName).includes(plainName(name)));
  if (wanted === undefined && candidates.length === 1) return candidates[0];
  const forGammas = candidates.filter((table) => !isForCosmicRays(table));
  if (wanted === undefined && forGammas.length === 1) return forGammas[0];
  const found = named(wanted ?? CLASSES[candidates[0].class].extname);
  if (found.length !== 1) {
    const cause =
      wanted === undefined
        ? `name one under \`hdus\` in grid.yaml, by its name or as "HDU ${candidates[0].hdu.index}"`
        : `${found.length} of them are named "${wanted}"`;
    throw new IrfError("invalid-file", `the ${component} tables are ${names}; ${cause}`);
  }
  if (wanted === undefined) {
    file.chosen[component] = found[0].hdu.name;
    const message = warning(
      "ambiguous-table",
      `the ${component} tables are ${names}; took ${found[0].hdu.name}, which has the standard name (\`hdus\` in grid.yaml picks another)`,
    );
    file.warnings.push({ component, message });
  }
  return found[0];
}

/** One bin over the whole of an axis. */
function span(axis: Axis, name = axis.name): Axis {
  const edges = axisEdges(axis);
  return axisFromEdges(name, [edges[0], edges[edges.length - 1]]);
}

function readComponent(
  found: IrfHdu,
  all: readonly Hdu[],
  aeff: Irf | undefined,
  options: CleanOptions,
  warn: Warn,
): Irf {
  const { header } = found.hdu;
  if (failsDatasum(found.hdu)) warn(warning("file-damaged", "the data do not match DATASUM; the file may be damaged"));
  const keywords = readKeywords(
    header,
    all.map((hdu) => hdu.header),
  );
  const enclosure = plainName(header.text("HDUCLAS3"));
  const implied =
    "RAD_MAX" in keywords ||
    found.class === "RAD_MAX_2D" ||
    (CLASSES[found.class].kind === "cut" && aeff?.pointLike === true);
  const pointLike = /^POINT_?LIKE$/.test(enclosure) || (enclosure !== "FULL_ENCLOSURE" && implied);
  const table = found.rowPerBin
    ? readRowPerBinCuts(found, aeff ? span(aeff.axes[1]) : axisFromEdges("offset", [0, 180]), warn)
    : readGadfTable(found, warn, options.keepMissing);
  if (found.rowPerBin && found.class === "RAD_MAX_2D" && table.axes[0].name === "energy_true") {
    throw new IrfError(
      "invalid-file",
      "the direction cuts are binned in true energy, but RAD_MAX is defined in reconstructed energy",
    );
  }
  const irf = { class: found.class, ...table, pointLike, keywords };
  cleanValues(irf, warn, options);
  foldNegativeMigra(irf);
  return inGadfOrientation(irf, all, warn);
}

/** The RAD_MAX keyword of a point-like AEFF, as a table of one cell. */
function fixedRadMax(aeff: Irf | undefined): Irf | undefined {
  const cut = aeff?.keywords.RAD_MAX;
  if (!aeff?.pointLike || typeof cut !== "number" || !(cut > 0)) return undefined;
  const keywords = Object.fromEntries(Object.entries(aeff.keywords).filter(([key]) => !key.endsWith("_THRES")));
  return {
    class: "RAD_MAX_2D",
    axes: [span(aeff.axes[0], "energy"), span(aeff.axes[1])],
    pointLike: true,
    keywords,
    data: [Float32Array.of(cut)],
  };
}

/** Every IRF component among a file's HDUs: in standard units and axis order, with PDFs normalised. */
export function readIrfs(hdus: readonly Hdu[], options: ReadOptions = {}): IrfFile {
  const file: IrfFile = { irfs: {}, failures: {}, chosen: {}, warnings: [] };
  const tables = hdus.filter((hdu) => !isCopy(hdu)).flatMap((hdu) => classifyHdu(hdu) ?? []);
  for (const hdu of hdus.filter(isOtherResponse)) {
    file.warnings.push({
      message: warning(
        "file-skipped",
        `${describeHdu(hdu)}: class "${hdu.header.text("HDUCLAS4")}" is not one that is served; skipped`,
      ),
    });
  }
  const maps = hdus.filter(isSkyMap).map(describeHdu);
  if (maps.length)
    file.warnings.push({
      message: warning("file-skipped", `${maps.join(", ")}: map IRFs, such as HAWC's, are not supported; skipped`),
    });

  // The AEFF comes first and is always read: cut tables take their offsets from it.
  const wanted = COMPONENTS.filter((component) => options.components?.includes(component) ?? true);
  for (const component of new Set<Component>(["aeff", ...wanted])) {
    const { aeff } = file.irfs;
    // pyirf also stores the direction cuts that it did not apply to a full-enclosure IRF.
    const unapplied = (table: IrfHdu): boolean =>
      component === "rad_max" && table.rowPerBin && aeff?.pointLike === false;
    const candidates = tables.filter((table) => CLASSES[table.class].component === component && !unapplied(table));
    try {
      const found = candidates.length ? choose(component, candidates, options.hdus?.[component], file) : undefined;
      const place = found ? describeHdu(found.hdu) : "";
      const warn: Warn = (message) => file.warnings.push({ component, message: warningAbout(place, message) });
      const irf = found
        ? within(place, () => readComponent(found, hdus, aeff, options, warn))
        : component === "rad_max"
          ? fixedRadMax(aeff)
          : undefined;
      if (irf) file.irfs[component] = irf;
    } catch (error) {
      if (!(error instanceof IrfError)) throw error;
      file.failures[component] = error.message;
    }
  }
  if (!wanted.includes("aeff")) {
    delete file.irfs.aeff;
    delete file.failures.aeff;
  }
  return file;
}
