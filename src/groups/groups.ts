// Placed runs as groups: their members, their time, how far they differ, and what one IRF for them can hold.
import { rounded, sum } from "../base/numbers.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import { axisDifference } from "../irf/axis.js";
import { CLASSES, type Component } from "../irf/classes.js";
import type { IrfFrame } from "../irf/irf.js";
import { ontimeOf, type Observation } from "../runs/observation.js";
import type { OwnEvents } from "../runs/run-head.js";
import type { Bound } from "./cells.js";
import { FEATURES, spreadOf, type Feature, type Spread } from "./features.js";
import type { Measurement } from "./measure.js";
import { thresholdWarnings } from "./safe-range.js";

export interface MeasuredRun extends Measurement {
  /** Its place in the list. */
  index: number;
  observation: Observation;
  /** Known only once a file is asked for. */
  events?: OwnEvents;
}

export interface Member extends MeasuredRun {
  /** Its weight. */
  seconds: number;
}

export interface Group {
  id: number;
  /** For a cell of bins and values. */
  bounds?: Bound[];
  members: Member[];
  /** In s; undefined where the list has no times. */
  livetime?: number;
  spread: Partial<Record<Feature, Spread>>;
  /** Those that all members have. */
  components: Component[];
  /** Why the members' IRFs cannot be averaged. */
  conflict?: string;
  warnings: Warning[];
}

/** In s: the livetime, or else the good time. Undefined for a run that states neither, or is a single moment. */
export function exposureTime(observation: Observation): number | undefined {
  return observation.livetime ?? (ontimeOf(observation) || undefined);
}

/** Each feature over the runs that have it, weighted by their time. */
export function groupSpread(runs: readonly Pick<Member, "seconds" | "features">[]): Group["spread"] {
  const weights = runs.map(({ seconds }) => seconds);
  return Object.fromEntries(
    FEATURES.flatMap((feature) => {
      const spread = spreadOf(
        runs.map(({ features }) => features[feature]),
        weights,
      );
      return spread ? [[feature, spread]] : [];
    }),
  );
}

/** What keeps two tables of one component from being averaged. */
export function frameDifference(a: IrfFrame, b: IrfFrame): string | undefined {
  if (a === b) return undefined;
  if (a.class !== b.class) return `${a.class} against ${b.class}`;
  if (a.pointLike !== b.pointLike) return "one is point-like and the other is not";
  const [own, other] = [a.keywords.FOVALIGN, b.keywords.FOVALIGN];
  if (own && other && own !== other && a.class === "BKG_3D") return `FOVALIGN is ${own} against ${other}`;
  return a.axes.map((axis, k) => axisDifference(axis, b.axes[k])).find(Boolean);
}

function frameOf({ frames }: Member, component: Component): IrfFrame | undefined {
  return frames.find((frame) => CLASSES[frame.class].component === component);
}

function firstConflict([first, ...others]: readonly Member[], components: readonly Component[]): string | undefined {
  if (first && !components.length) return "its runs have no IRF component in common";
  for (const component of components) {
    for (const other of others) {
      const [a, b] = [first, other].map((member) => frameOf(member, component));
      const difference = a && b && frameDifference(a, b);
      const runs = `runs ${first.observation.obsId} and ${other.observation.obsId}`;
      if (difference) return `the ${component} of ${runs} cannot be averaged: ${difference}`;
    }
  }
  return undefined;
}

function mixedKeywords(members: readonly Member[]): Warning[] {
  const frames = [...new Set(members.flatMap((member) => member.frames))];
  return ["EV_CLASS", "EVENT_TYPE", "TELESCOP"].flatMap((key) => {
    const values = new Set(
      frames.flatMap(({ keywords }) => (key in keywords ? String(keywords[key]).toUpperCase() : [])),
    );
    return values.size > 1
      ? warning("mixed-analyses", `its runs differ in ${key} (${listed([...values])}), and are averaged all the same`)
      : [];
  });
}

export function assembleGroup(id: number, members: Member[], timed: boolean, bounds?: Bound[]): Group {
  const seen = new Set(members.flatMap(({ frames }) => frames.map((frame) => CLASSES[frame.class].component)));
  const components = [...seen].filter((component) => members.every((member) => frameOf(member, component)));
  const partial = [...seen].filter((component) => !components.includes(component));
  return {
    id,
    bounds,
    members,
    livetime: timed ? rounded(sum(members.map(({ seconds }) => seconds))) : undefined,
    spread: groupSpread(members),
    components,
    conflict: firstConflict(members, components),
    warnings: [
      ...partial.map((component) =>
        warning("component-missing", `some of its runs have no ${component}, so the group has none`),
      ),
      ...mixedKeywords(members),
      ...thresholdWarnings(members.map(({ safeFrom, features }) => safeFrom ?? features.energy_threshold ?? NaN)),
    ],
  };
}
