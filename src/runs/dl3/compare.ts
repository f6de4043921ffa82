// What suggests that a grid's IRFs do not belong to a file's events. Each finding says how large the difference is.
import { clamp, extent, rounded, sum } from "../../base/numbers.js";
import type { CardValue, Header } from "../../fits/header.js";
import { axisCenters } from "../../irf/axis.js";
import { chooseOffset } from "../../irf/derived/defaults.js";
import { axisRange, describeAxis } from "../../irf/derived/stencil.js";
import { valueAt } from "../../irf/derived/value.js";
import { plainName } from "../../irf/gadf/classify.js";
import { ANALYSIS_KEYWORDS, sameKeyword } from "../../irf/gadf/keywords.js";
import { findAxis, type Irf, type IrfSet, type Keywords } from "../../irf/irf.js";
import { separation, type Target } from "../../sky/horizon.js";
import { CUT_KINDS, cutOf, hardness, pairCuts, type Analysis, type CutKind, type CutPair } from "./cuts.js";
import type { GammanessSummary } from "./events.js";

/** The keywords that say how each cut was chosen. */
export const CUT_RULES: Record<CutKind, string[]> = {
  gh_cuts: ["GH_EFF", "GH_MIN", "GH_MAX", "GH_CUTS"],
  al_cuts: ["AL_CONT"],
  rad_max: ["TH_CONT", "TH_EFF", "TH_MIN", "TH_MAX", "THETA_CUTS"],
};
const ABOUT_CUTS = [...Object.values(CUT_RULES).flat(), ...Object.values(CUT_KINDS).map(({ keyword }) => keyword)];
const OTHER_KEYWORDS = ["TELESCOP", "INSTRUME", ...ANALYSIS_KEYWORDS.filter((key) => !ABOUT_CUTS.includes(key))];
/** Those that select events or shift energies, so that one on a single side counts too. */
const SELECTING_KEYWORDS = ["PRED_MAX", "QUAL_CUT", "ETRUE_SCALE"];

/** The mean |ln ratio| of two areas that is put down to interpolation. */
const SAME_AREA = 0.05;
/** Of an area's peak. Below it the two are not compared. */
const AREA_FLOOR = 0.1;
/** In deg: a wobble offset is kept to about this. */
const OFFSET_SLACK = 0.02;
/** Gammaness is not spread evenly, so a gap above a cut must be far less likely than chance, in this many events. */
const [LEAST_SURPRISE, LEAST_EVENTS] = [20, 30];

const percent = (share: number): string => `${rounded(100 * share, 2)}%`;
const signed = (ratio: number): string => `${ratio >= 1 ? "+" : ""}${percent(ratio - 1)}`;

function differingKeywords(own: Keywords, grid: Keywords, keys: readonly string[]): string[] {
  return keys
    .filter((key) => key in own && key in grid && !sameKeyword(key, own[key], grid[key]))
    .filter((key) => plainName(String(own[key])) !== plainName(String(grid[key])))
    .map((key) => `${key} is ${own[key]} in the file, but ${grid[key]} in the grid`);
}

/** A file without IRFs describes no analysis, so what it leaves out means nothing. */
const describesAnalysis = ({ irfs }: Analysis): boolean => Object.keys(irfs).length > 0;

export function keywordFindings(own: Analysis, grid: Analysis): string[] {
  const oneSided = SELECTING_KEYWORDS.flatMap((key) => {
    const [mine, theirs] = [own, grid].map(({ keywords }): CardValue | undefined => keywords[key]);
    if (sameKeyword(key, mine, theirs)) return [];
    if (theirs === undefined) return `${key} is ${mine} in the file, and the grid has none`;
    return mine === undefined && describesAnalysis(own) ? `${key} is ${theirs} in the grid, and the file has none` : [];
  });
  return [...differingKeywords(own.keywords, grid.keywords, OTHER_KEYWORDS), ...oneSided];
}

/** "a GH_CUTS table with GH_EFF = 0.7"; "" if nothing is said of the cut. */
function describeCut(analysis: Analysis, kind: CutKind): string {
  const rules = CUT_RULES[kind]
    .filter((key) => key in analysis.keywords)
    .map((key) => `${key} = ${analysis.keywords[key]}`);
  return [cutOf(analysis, kind)?.source, ...rules].filter(Boolean).join(" with ");
}

export function describePair(kind: CutKind, { own, grid, energy }: CutPair, fixed: boolean): string {
  const [{ unit }, place] = [CUT_KINDS[kind], fixed ? "" : ` at ${rounded(energy, 2)} TeV`];
  return `${rounded(Math.abs(own - grid), 2)}${unit} (${rounded(own, 3)} in the file, ${rounded(grid, 3)} in the grid${place})`;
}

export function cutFindings(kind: CutKind, own: Analysis, grid: Analysis): string[] {
  const { noun } = CUT_KINDS[kind];
  const [mine, theirs] = [own, grid].map((analysis) => describeCut(analysis, kind));
  if (!mine && (!theirs || !describesAnalysis(own))) return [];
  const sides = `the file has ${mine || "none"}, and the grid ${theirs || "none"}`;
  if (!mine || !theirs) return [`only one side states a cut in ${noun}: ${sides}`];
  const rules = differingKeywords(own.keywords, grid.keywords, CUT_RULES[kind]);
  const [a, b] = [own, grid].map((analysis) => cutOf(analysis, kind));
  const pairs = a && b && a.trueEnergy === b.trueEnergy ? pairCuts(kind, a, b) : [];
  if (!a || !b || !pairs.length) {
    const ruled = CUT_RULES[kind].some((key) => key in own.keywords && key in grid.keywords);
    return ruled ? rules : [`the ${noun} cuts cannot be compared: ${sides}`];
  }
  const size = (pair: CutPair): number => Math.abs(hardness(kind, pair));
  const worst = pairs.reduce((most, pair) => (size(pair) > size(most) ? pair : most));
  if (size(worst) <= 1) return rules;
  return [`the ${noun} cuts differ by up to ${describePair(kind, worst, a.fixed && b.fixed)}: ${sides}`, ...rules];
}

/** No event passes outside a gammaness table's energies, so a file whose table ends early lacks some. */
export function rangeFindings(own: Analysis, grid: Analysis): string[] {
  const [a, b] = [own, grid].map((analysis) => cutOf(analysis, "gh_cuts"));
  if (!a || !b || b.fixed) return [];
  const [mine, theirs] = [a, b].map(({ energies }) => extent(energies));
  if (mine[0] <= 1.01 * theirs[0] && 1.01 * mine[1] >= theirs[1]) return [];
  const [short, long] = [mine, theirs].map((range) => range.map((edge) => rounded(edge, 3)).join(" to "));
  return [`the file's gammaness cuts keep events from ${short} TeV only, and the grid's from ${long} TeV`];
}

/** Events that the grid's cut would not have let through. */
export function softerEvents({ failing, total }: GammanessSummary): string[] {
  const share = `${failing} of the ${total} events (${percent(failing / total)})`;
  return failing ? [`${share} have a GAMMANESS below the grid's cut; cuts=apply selects them anew`] : [];
}

/** Events that stop short of the grid's cut. Where the file states its cut, thin bins are not added up against it. */
export function harderEvents({ gaps }: GammanessSummary, stated: boolean): string[] {
  const sure = gaps.filter(({ count, surprise }) => count >= LEAST_EVENTS && surprise > LEAST_SURPRISE);
  // By chance each gap adds about 1.
  const together = !stated && sum(gaps.map(({ surprise }) => surprise - 2)) > LEAST_SURPRISE;
  if (!sure.length && !together) return [];
  const { least, cut } = gaps.reduce((most, gap) => (gap.surprise > most.surprise ? gap : most));
  return [
    `the events were cut harder than the grid's: their GAMMANESS starts at ${rounded(least, 3)} where its cut is ${rounded(cut, 3)}`,
  ];
}

/** The new area over the old, at the source's offset or the nearest that both have. */
export function areaFindings(own: Irf | undefined, grid: Irf | undefined, sourceOffset?: number): string[] {
  if (!own || !grid) return [];
  const kind = ({ pointLike }: Irf): string => (pointLike ? "point-like" : "full-enclosure");
  if (own.pointLike !== grid.pointLike)
    return [`the file's effective area is ${kind(own)}, and the grid's ${kind(grid)}`];
  const energies = Array.from(axisCenters(grid.axes[0]));
  const [before, after] = [own, grid].map((aeff) => {
    const [low, high] = axisRange(aeff.axes[1]);
    const offset = clamp(sourceOffset ?? chooseOffset(own), low, high);
    const areas = energies.map((energy) => valueAt(aeff, [energy, offset]) || 0);
    const floor = AREA_FLOOR * extent(areas)[1];
    return areas.map((area) => (area > floor ? area : NaN));
  });
  const logs = after.map((area, bin) => Math.log(area / before[bin])).filter(Number.isFinite);
  if (!logs.length || sum(logs.map(Math.abs)) / logs.length <= SAME_AREA) return [];
  const [mean, low, high] = [sum(logs) / logs.length, ...extent(logs)].map((log) => signed(Math.exp(log)));
  return [
    `the effective area differs from the file's own by ${mean} on average (${low} to ${high}); fluxes move the other way`,
  ];
}

/** In deg, of RA_OBJ and DEC_OBJ. Writers put 0 and 0 for no source. */
export function sourceOffset(events: Header, pointing: Target | undefined): number | undefined {
  const [ra, dec] = ["RA_OBJ", "DEC_OBJ"].map((key) => events.number(key));
  if (!pointing || ra === undefined || dec === undefined || (!ra && !dec)) return undefined;
  return separation([ra, dec], [pointing.ra, pointing.dec]);
}

export function offsetFindings(irfs: IrfSet, offset: number | undefined): string[] {
  for (const irf of Object.values(irfs)) {
    const axis = findAxis(irf, "offset");
    if (!axis || offset === undefined) continue;
    const [low, high] = axisRange(axis);
    if (offset < low - OFFSET_SLACK || offset > high + OFFSET_SLACK)
      return [
        `the source (RA_OBJ, DEC_OBJ) is ${rounded(offset, 3)} deg from the pointing, outside the ${describeAxis(axis)}, of the ${irf.class}`,
      ];
  }
  return [];
}
