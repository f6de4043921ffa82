// Differences between templates that a grid survives, but that its users have to know of.
import { warning, type Warning } from "../base/warnings.js";
import type { Card, CardValue } from "../fits/header.js";
import { CLASSES, COMPONENTS, type Component } from "../irf/classes.js";
import { classifyHdu } from "../irf/gadf/classify.js";
import {
  ANALYSIS_KEYWORDS,
  CONVENTION_KEYWORDS,
  sameKeyword,
  SETTING_KEYWORDS,
  THRESHOLD_KEYWORDS,
} from "../irf/gadf/keywords.js";
import { conditionOfCard } from "../irf/gadf/position.js";
import { NAMED_SETTINGS } from "./named-conditions.js";
import type { PlacedFile } from "./nodes.js";
import type { TemplateFile } from "./template-file.js";

type ValueIn = (file: TemplateFile) => CardValue | undefined;

/** Cards that say nothing of the response. */
const BOOKKEEPING = new RegExp(
  `^(${[
    // The file's structure and class.
    "SIMPLE|EXTEND|XTENSION|BITPIX|NAXIS\\d*|[PG]COUNT|TFIELDS|THEAP|NEXTEND|LONGSTRN|CHECKSUM|DATASUM|EXT(NAME|VER)|HDU.*",
    "(T(TYPE|FORM|UNIT|DIM|NULL|SCAL|ZERO|DISP|COMM|UCD|[LD]MIN|[LD]MAX)|CREF)\\d+",
    // Who wrote it and when.
    "DATE.*|CREAT(OR|ED)|AUTHOR|ORIGIN|OBSERVER|FILENAME|C(VSD|VST|DES|DEC)0001|CTA (PRODUCT|ACTIVITY|CONTACT) .*",
    // The run that it was made for.
    "OBS_ID|OBJECT|(RA|DEC)_(PNT|OBJ)|TIME[-_](OBS|END)|MJD-.*|TSTART|TSTOP|TELAPSE|ONTIME|LIVETIME|DEADC",
    // irfserve's own provenance.
    "MC_(N(SHOW|EVT|SEL)|EMIN|EMAX|INDEX|RMAX)|NSAMPLES",
    "COPY_OF|GRID(ID|REV)|METHOD|EXTRAPOL|EXTRMETH|EXPERROR|NTEMPL|(TEMPL|WEIGH|WARN|WCODE|NOTE|PARNAM)\\d+",
  ].join("|")})$`,
);

/** Compared or blended whenever a grid is loaded. */
const KNOWN = [...ANALYSIS_KEYWORDS, ...CONVENTION_KEYWORDS, ...THRESHOLD_KEYWORDS, "TELESCOP", "CONFIG", "INSTRUME"];

/** "0.75 in a.fits but 0.4 in b.fits"; undefined if the files agree, or if the values are those of an axis. */
function difference(key: string, placed: PlacedFile[], valueIn: ValueIn): string | undefined {
  const values = placed.map(({ file }) => valueIn(file));
  const other = values.findIndex((value) => !sameKeyword(key, value, values[0]));
  if (other < 0) return undefined;
  const isAxis = Object.keys(placed[0].point).some((axis) =>
    placed.every(({ point }, index) => sameKeyword(key, values[index], point[axis])),
  );
  const stated = (index: number): string =>
    `${JSON.stringify(values[index]) ?? "not stated"} in ${placed[index].file.name}`;
  return isAxis ? undefined : `${stated(0)} but ${stated(other)}`;
}

function differenceWhereStated(key: string, placed: PlacedFile[], valueIn: ValueIn): string | undefined {
  const stating = placed.filter(({ file }) => valueIn(file) !== undefined);
  return difference(key, stating, valueIn);
}

function holding(placed: PlacedFile[], component: Component): PlacedFile[] {
  return placed.filter(({ file }) => file.templates[component]);
}

/** A warning if the templates come from different analyses, by the keywords and names that pipelines are known to write. */
export function mixedAnalyses(placed: PlacedFile[]): Warning[] {
  const inHeaders = [...SETTING_KEYWORDS, "CONFIG", "INSTRUME"].flatMap((key) => {
    const inAny: ValueIn = ({ templates }) =>
      Object.values(templates).find(({ frame }) => key in frame.keywords)?.frame.keywords[key];
    const found =
      COMPONENTS.map((component) =>
        difference(key, holding(placed, component), ({ templates }) => templates[component]?.frame.keywords[key]),
      ).find(Boolean) ??
      // Where each component has its own file.
      differenceWhereStated(key, placed, inAny);
    return found ? [`${key} is ${found}`] : [];
  });
  const elsewhere = new Map<string, ValueIn>([
    ...Object.entries(NAMED_SETTINGS).map(([setting, pattern]): [string, ValueIn] => [
      `the ${setting}`,
      ({ name }) => pattern.exec(name)?.[1],
    ]),
    // V2DL3 states it in the EVENTS header alone.
    ["EV_CLASS", ({ hdus }) => hdus.map(({ header }) => header.get("EV_CLASS")).find((value) => value !== undefined)],
  ]);
  if (Object.keys(placed[0].point).some((axis) => /time/i.test(axis))) elsewhere.delete("the observation time");
  const inOthers = [...elsewhere].flatMap(([setting, valueIn]) => {
    const found = differenceWhereStated(setting, placed, valueIn);
    return found ? [`${setting} is ${found}`] : [];
  });
  const all = [...inHeaders, ...inOthers];
  return all.length
    ? [warning("mixed-analyses", `the templates come from different analyses, which are blended: ${all.join("; ")}`)]
    : [];
}

/** The cards of a component's tables and of the primary header that neither place a file nor keep its books. */
function tellingCards({ file, point }: PlacedFile, component: Component): Card[] {
  const tables = file.hdus.filter((hdu) => {
    const table = classifyHdu(hdu);
    return table && CLASSES[table.class].component === component;
  });
  const placing = Object.keys(point).map((axis) => axis.toLowerCase());
  // Azimuth and b_delta follow from each other, and no two runs share them.
  const isRun = tables.some(({ header }) => header.text("OBS_ID"));
  if (isRun || placing.includes("azimuth") || placing.includes("b_delta")) placing.push("azimuth", "b_delta");
  return [...tables, file.hdus[0]].flatMap(({ header }) =>
    header.cards.filter(
      (card) =>
        !BOOKKEEPING.test(card[0]) && !KNOWN.includes(card[0]) && !placing.includes(conditionOfCard(card, header)),
    ),
  );
}

/** One line for each other keyword in which the templates differ. */
export function differingKeywords(placed: PlacedFile[]): Warning[] {
  const lines = new Map<string, string>();
  for (const component of COMPONENTS) {
    const files = holding(placed, component);
    const cards = new Map(files.map((entry) => [entry.file, tellingCards(entry, component)]));
    for (const key of new Set([...cards.values()].flat().map(([name]) => name))) {
      const found = difference(key, files, (file) => cards.get(file)?.find(([name]) => name === key)?.[1]);
      if (found && !lines.has(key))
        lines.set(key, warning("hidden-condition", `${key} differs between templates and is no axis: it is ${found}`));
    }
  }
  return [...lines.values()];
}
