// Whether a file's events and a grid's IRFs belong together, and the selection that makes them.
import { IrfError } from "../../base/errors.js";
import { listed } from "../../base/text.js";
import type { CardValue } from "../../fits/header.js";
import type { Hdu } from "../../fits/read.js";
import type { RowFilter, StoredTable } from "../../fits/select-rows.js";
import { isCopy } from "../../irf/gadf/classify.js";
import { readKeywords } from "../../irf/gadf/keywords.js";
import { readIrfs } from "../../irf/gadf/read.js";
import type { IrfSet, Keywords } from "../../irf/irf.js";
import type { Target } from "../../sky/horizon.js";
import { distinctTypes, EVENT_TYPE_NAMES, eventTypeIn, lacksEventType } from "../event-types.js";
import { faultOf } from "../observation.js";
import {
  areaFindings,
  CUT_RULES,
  cutFindings,
  describePair,
  harderEvents,
  keywordFindings,
  offsetFindings,
  rangeFindings,
  softerEvents,
  sourceOffset,
} from "./compare.js";
import { CUT_KINDS, cutOf, hardness, pairCuts, SAME_GAMMANESS, type Analysis, type Cut, type CutKind } from "./cuts.js";
import {
  carries,
  cutFilter,
  rowTypes,
  compareGammaness,
  typeFilter,
  type EventCutKind,
  type GammanessSummary,
} from "./events.js";
import { isIrfHdu } from "./placement.js";

/** `hdus` need not hold the data of EVENTS. */
export interface EventFile {
  hdus: readonly Hdu[];
  events: StoredTable;
  pointing?: Target;
}

export interface Match {
  /** Why the two may not belong together. */
  findings: string[];
  /** The events that stay pass all of these. */
  filters: RowFilter[];
  /** For the EVENTS header. */
  changes: Record<string, CardValue | undefined>;
}

/** Events that were cut up to so many times the tolerance harder can still be selected, with a warning. */
const BEARABLE = 2;

const KINDS = Object.keys(CUT_KINDS) as CutKind[];

/** The AEFF's keywords come before those of later components. */
function keywordsOf(irfs: IrfSet): Keywords {
  return Object.values(irfs).reduceRight((all, { keywords }) => ({ ...all, ...keywords }), {});
}

/** What the file says of its own selection; the EVENTS header counts most. What cannot be read joins `findings`. */
function ownAnalysis({ hdus, events }: EventFile, findings: string[]): Analysis {
  const originals = hdus.filter((hdu) => !isCopy(hdu));
  const { irfs, failures } = readIrfs(originals, { components: ["aeff", ...KINDS] });
  for (const [component, cause] of Object.entries(failures))
    findings.push(`the file's own ${component} cannot be compared with the grid's: ${cause}`);
  const keywords: Keywords = {};
  for (const { header } of [...originals.toReversed(), events]) {
    try {
      Object.assign(keywords, readKeywords(header, []));
    } catch (error) {
      findings.push(`the file's cuts cannot be compared with the grid's: ${faultOf(error).message}`);
    }
  }
  return { irfs, keywords };
}

/** Picks the rows of the type that is asked for; without one, tells of several. Gives the type of those that stay, if they have one. */
async function matchTypes(
  { hdus, events }: EventFile,
  eventType: string | undefined,
  match: Match,
): Promise<string | undefined> {
  const inRows = await rowTypes(events);
  if (eventType === undefined) {
    const types = distinctTypes([...inRows, ...hdus.filter(isIrfHdu).map(({ header }) => eventTypeIn(header))]);
    if (inRows.length > 1 || (!inRows.length && types.length > 1))
      match.findings.push(
        `the file has the event types ${listed(types)}, which all get one set of IRFs; event_type chooses one`,
      );
    return inRows.length === 1 ? inRows[0] : undefined;
  }
  const stated = hdus.some(({ header }) => eventTypeIn(header) === eventType);
  if (inRows.length ? !inRows.includes(eventType) : !stated) throw lacksEventType("the file", eventType, inRows);
  const filter = typeFilter(events.header, eventType);
  if (filter && inRows.length > 1) match.filters.push(filter);
  return eventType;
}

function refuseApplying(cause: string): never {
  throw new IrfError("invalid-file", `cuts=apply is not possible: ${cause}`);
}

/** A stated cut that is harder than the grid's at energies where there are events. More than a little is refused. */
function harderCut(
  kind: EventCutKind,
  own: Cut | undefined,
  grid: Cut,
  { energyRange: [min, max] }: GammanessSummary,
): string[] {
  if (!own) return [];
  const range = (cut: Cut): Float64Array => (cut.fixed ? Float64Array.of(min, max * 1.01) : cut.energies);
  const bins = (energy: number): number => grid.energies.findLastIndex((edge) => edge <= energy);
  const [worst] = (min <= max ? pairCuts(kind, { ...own, energies: range(own) }, grid) : [])
    .filter(({ energy }) => bins(energy) >= bins(min) && bins(energy) <= bins(max))
    .sort((a, b) => hardness(kind, b) - hardness(kind, a));
  if (!worst || hardness(kind, worst) <= 1) return [];
  const size = describePair(kind, worst, own.fixed && grid.fixed);
  const finding = `the events were already cut harder in ${CUT_KINDS[kind].noun}, by up to ${size}`;
  return hardness(kind, worst) > BEARABLE ? refuseApplying(finding) : [finding];
}

/** Selects in gammaness, and in alpha where the events carry it. As in lstchain, the direction cut is the analysis's. */
async function applyCuts(file: EventFile, own: Analysis, grid: Analysis, match: Match): Promise<void> {
  const { events, pointing } = file;
  const gammaness =
    cutOf(grid, "gh_cuts") ?? refuseApplying("the grid has neither a GH_CUTS table nor a GH_CUT keyword");
  if (!carries(events.header, "gh_cuts")) refuseApplying("the events have no GAMMANESS column");
  const summary = await compareGammaness(events, gammaness, pointing, match.filters.at(0));
  for (const kind of ["gh_cuts", "al_cuts"] as const) {
    const cut = cutOf(grid, kind);
    if (!cut || !carries(events.header, kind)) {
      const unknown = cut && !cutOf(own, kind);
      match.findings.push(
        ...(unknown
          ? [`the grid has ${cut.source}, which was not applied: the events have no ALPHA column`]
          : cutFindings(kind, own, grid)),
      );
      continue;
    }
    match.findings.push(...harderCut(kind, cutOf(own, kind), cut, summary));
    match.filters.push(cutFilter(events.header, kind, cut, pointing));
    for (const key of [CUT_KINDS[kind].keyword, ...CUT_RULES[kind]])
      if (events.header.get(key) !== undefined) match.changes[key] = grid.keywords[key];
  }
  const stated = cutOf(own, "gh_cuts") !== undefined;
  const wide = summary.gaps.filter(({ least, cut }) => least - cut > BEARABLE * SAME_GAMMANESS);
  const [harder] = harderEvents({ ...summary, gaps: wide }, stated);
  if (harder) refuseApplying(harder);
  match.findings.push(...harderEvents(summary, stated));
}

async function eventFindings(file: EventFile, own: Analysis, grid: Analysis, filter?: RowFilter): Promise<string[]> {
  const cut = cutOf(grid, "gh_cuts");
  if (!cut || !carries(file.events.header, "gh_cuts")) return [];
  try {
    const summary = await compareGammaness(file.events, cut, file.pointing, filter);
    return [...softerEvents(summary), ...harderEvents(summary, cutOf(own, "gh_cuts") !== undefined)];
  } catch (error) {
    return [`the events cannot be compared with the grid's gammaness cut: ${faultOf(error).message}`];
  }
}

/** How the stated cuts differ, and for events that can be selected anew, that they can. */
function statedCutFindings({ events }: EventFile, own: Analysis, grid: Analysis): string[] {
  const canApply = cutOf(grid, "gh_cuts") && carries(events.header, "gh_cuts");
  return KINDS.flatMap((kind) =>
    cutFindings(kind, own, grid).map((finding, k) =>
      canApply && kind === "gh_cuts" && k === 0
        ? `${finding}; cuts=apply selects the events with the grid's cut, unless they were cut harder`
        : finding,
    ),
  );
}

/** With `apply`, the old cuts and the area that went with them count only if they were harder, which is refused. */
export async function matchEvents(
  file: EventFile,
  irfs: IrfSet,
  { apply, eventType }: { apply: boolean; eventType?: string },
): Promise<Match> {
  const match: Match = { findings: [], filters: [], changes: {} };
  const { findings } = match;
  const [own, grid] = [ownAnalysis(file, findings), { irfs, keywords: keywordsOf(irfs) }];
  const offset = sourceOffset(file.events.header, file.pointing);
  const type = await matchTypes(file, eventType, match);
  if (type !== undefined) for (const key of EVENT_TYPE_NAMES) own.keywords[key] = type;
  findings.push(...keywordFindings(own, grid), ...rangeFindings(own, grid));
  if (apply) await applyCuts(file, own, grid, match);
  else
    findings.push(
      ...statedCutFindings(file, own, grid),
      ...(await eventFindings(file, own, grid, match.filters.at(0))),
      ...areaFindings(own.irfs.aeff, irfs.aeff, offset),
    );
  findings.push(...offsetFindings(irfs, offset));
  return match;
}
