// Which row of the observation index, and which entries of the HDU index, belong to a run and one of its event types.
import { IrfError, within } from "../base/errors.js";
import { listed } from "../base/text.js";
import { mapPaced, pace } from "../base/turns.js";
import { warning, type Warning } from "../base/warnings.js";
import { distinctTypes, lacksEventType, toEventType } from "../runs/event-types.js";
import { eventTypeColumn, readHduIndex, type HduEntry } from "../runs/hdu-index.js";
import type { ObsId } from "../runs/observation.js";
import type { WholeTable } from "../tables/read.js";

const ROWS_AT_ONCE = 500;

export interface IndexedParts {
  /** In the observation index, from 0. */
  row: number;
  /** One for each HDU_TYPE. */
  entries: HduEntry[];
  /** What was chosen among several. */
  warnings: Warning[];
}

export class RunIndex {
  private readonly rows = new Map<number, { row: number; eventType?: string }[]>();
  private readonly entries = new Map<ObsId, HduEntry[]>();
  readonly warnings: Warning[] = [];

  private constructor(private readonly store: string) {}

  /** `ids` are those of the table's rows. */
  static async read(store: string, table: WholeTable, ids: readonly ObsId[], hduIndex: WholeTable): Promise<RunIndex> {
    const index = new RunIndex(store);
    await index.addEntries(hduIndex);
    await index.addRows(table, ids);
    return index;
  }

  private async addEntries(hduIndex: WholeTable): Promise<void> {
    // An index without rows still has its columns checked.
    for (let first = 0; first === 0 || first < hduIndex.rows.length; first += ROWS_AT_ONCE, await pace()) {
      const part = { ...hduIndex, rows: hduIndex.rows.slice(first, first + ROWS_AT_ONCE) };
      for (const [obsId, entries] of within("the HDU index", () => readHduIndex(part)))
        this.entries.set(obsId, this.entries.get(obsId)?.concat(entries) ?? entries);
    }
  }

  private async addRows(table: WholeTable, ids: readonly ObsId[]): Promise<void> {
    const column = eventTypeColumn(table);
    const skipped: number[] = [];
    await mapPaced(ids, (obsId, row) => {
      const eventType = column && toEventType(table.rows[row].text(column));
      const earlier = (typeof obsId === "number" && this.rows.get(obsId)) || [];
      if (typeof obsId === "number" && earlier.every((other) => other.eventType !== eventType))
        this.rows.set(obsId, [...earlier, { row, eventType }]);
      else skipped.push(table.rows[row].rowNumber);
    });
    if (skipped.length)
      this.warnings.push(
        warning(
          "input-ignored",
          `the observation index repeats or lacks an OBS_ID in row ${listed(skipped)}; left out`,
        ),
      );
  }

  /** In the table's order. */
  get obsIds(): number[] {
    return [...this.rows.keys()];
  }

  eventTypes(obsId: number): string[] {
    const all = [...(this.entries.get(obsId) ?? []), ...(this.rows.get(obsId) ?? [])];
    return distinctTypes(all.map(({ eventType }) => eventType));
  }

  /** The runs that have this type, or whose files alone can tell. Refuses a type that none has. */
  runsOfType(asked: string | undefined): number[] {
    const eventType = toEventType(asked);
    if (eventType === undefined) return this.obsIds;
    const types = distinctTypes(this.obsIds.flatMap((obsId) => this.eventTypes(obsId)));
    if (!types.length) return this.obsIds;
    if (!types.includes(eventType)) throw lacksEventType(`the data store "${this.store}"`, eventType, types);
    return this.obsIds.filter((obsId) => this.eventTypes(obsId).includes(eventType));
  }

  /** Without a type, the run's first. */
  run(obsId: number, asked?: string): IndexedParts {
    const rows = this.rows.get(obsId);
    if (!rows)
      throw new IrfError(
        "not-found",
        `the data store "${this.store}" has no run ${obsId}; it has ${listed(this.obsIds)}`,
      );
    const [types, wanted] = [this.eventTypes(obsId), toEventType(asked)];
    if (wanted !== undefined && types.length && !types.includes(wanted))
      throw lacksEventType(`run ${obsId}`, wanted, types);
    const eventType = wanted ?? types.at(0);
    const warnings =
      wanted === undefined && types.length > 1
        ? [
            warning(
              "ambiguous-table",
              `run ${obsId} has the event types ${listed(types)}; took ${eventType} (event_type chooses)`,
            ),
          ]
        : [];
    if (wanted !== undefined && !types.length)
      warnings.push(
        warning(
          "ambiguous-table",
          `the indexes state no event types for run ${obsId}, so event_type chooses only among HDUs of one name`,
        ),
      );
    const all = this.entries.get(obsId) ?? [];
    const entries = [...new Set(all.map(({ type }) => type))].flatMap((type) => {
      const [own, shared] = [eventType, undefined].map((one) =>
        all.filter((entry) => entry.type === type && entry.eventType === one),
      );
      const found = own.length ? own : shared;
      const places = new Set(found.map(({ folder, file, name }) => `${folder}/${file}/${name}`));
      if (places.size > 1)
        warnings.push(
          warning(
            "ambiguous-table",
            `the HDU index lists ${places.size} ${type} tables for run ${obsId}, and no event type tells them apart; took the first`,
          ),
        );
      return found.slice(0, 1).map((entry) => ({ ...entry, eventType }));
    });
    return { row: (rows.find((row) => row.eventType === eventType) ?? rows[0]).row, entries, warnings };
  }
}
