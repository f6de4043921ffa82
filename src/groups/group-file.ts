// A group's IRFs as a GADF file, with a table of the runs that they stand for.
import type { Warning } from "../base/warnings.js";
import type { Card } from "../fits/header.js";
import { writeFits, type ColumnToWrite } from "../fits/write.js";
import { CREATOR_CARDS, warningCards } from "../irf/gadf/own-cards.js";
import { forMirroringEvents } from "../irf/gadf/mirrored-background.js";
import { gadfTable } from "../irf/gadf/write.js";
import type { IrfSet } from "../irf/irf.js";
import type { ObsId } from "../runs/observation.js";
import type { Bound } from "./cells.js";
import type { Group } from "./groups.js";

/** All of a group's file but the IRFs, as plain data. */
export interface GroupHead {
  cards: Card[];
  obsIds: ObsId[];
  /** They sum to 1. */
  weights: number[];
  /** Whether gammapy mirrors a background beside the events of any of the runs. */
  mirroring?: boolean;
}

function describeBound(bound: Bound): string {
  return "value" in bound ? `${bound.column} = ${bound.value}` : `${bound.column} from ${bound.min} to ${bound.max}`;
}

/** `origin` names the grid or the data store. */
export function groupHead(group: Group, origin: readonly Card[], warnings: readonly Warning[]): GroupHead {
  const { id, members, livetime, bounds = [] } = group;
  const total = members.reduce((time, { seconds }) => time + seconds, 0);
  const all = new Set([...group.warnings, ...warnings, ...members.flatMap((member) => member.warnings)]);
  const time: Card[] = livetime === undefined ? [] : [["LIVETIME", livetime, "[s] of all its runs"]];
  return {
    cards: [
      ...CREATOR_CARDS,
      ...origin,
      ["EXTRAPOL", members.some(({ extrapolated }) => extrapolated), "a run is outside the grid"],
      ["GROUP_ID", id],
      ["NRUNS", members.length, "runs in the average"],
      ...time,
      ...bounds.map((bound, k): Card => [`BOUND${k + 1}`, describeBound(bound)]),
      ...warningCards([...all]),
    ],
    obsIds: members.map(({ observation }) => observation.obsId),
    weights: members.map(({ seconds }) => seconds / total),
  };
}

export function groupFile(irfs: IrfSet, { cards, obsIds, weights, mirroring }: GroupHead): Buffer {
  const ids: ColumnToWrite = obsIds.every((id) => typeof id === "number")
    ? { name: "OBS_ID", type: "K", values: obsIds }
    : { name: "OBS_ID", type: "A", values: obsIds.map(String) };
  const columns: ColumnToWrite[] = [ids, { name: "WEIGHT", type: "D", values: weights }];
  const tables = Object.values(irfs).map((irf) => gadfTable(mirroring ? forMirroringEvents(irf) : irf, cards));
  return writeFits([...tables, { name: "RUNS", rows: obsIds.length, columns }], cards);
}
