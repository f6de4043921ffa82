// A GADF HDU index: which file and HDU holds what for each run.
import { IrfError, within } from "../base/errors.js";
import type { WholeTable } from "../tables/read.js";
import { columnOf, type TableColumn } from "../tables/table.js";
import { EVENT_TYPE_NAMES, toEventType } from "./event-types.js";
import { toObsId, type ObsId } from "./observation.js";

export interface HduEntry {
  /** HDU_TYPE in lower case: events, gti, aeff, ... */
  type: string;
  /** FILE_DIR and FILE_NAME, as written. */
  folder: string;
  file: string;
  name: string;
  /** Whether its HDU_CLASS is a sky map, as HAWC's IRFs are. */
  isMap: boolean;
  /** Without one it holds for all of the run's event types. */
  eventType?: string;
}

export function eventTypeColumn(table: WholeTable): TableColumn | undefined {
  return EVENT_TYPE_NAMES.map((name) => columnOf(table, name)).find(Boolean);
}

export function readHduIndex(table: WholeTable): Map<ObsId, HduEntry[]> {
  const [id, type, file, name] = ["OBS_ID", "HDU_TYPE", "FILE_NAME", "HDU_NAME"].map((key): TableColumn => {
    const column = columnOf(table, key);
    if (!column) throw new IrfError("invalid-file", `the column ${key} is missing`);
    return column;
  });
  const folder = columnOf(table, "FILE_DIR");
  const hduClass = columnOf(table, "HDU_CLASS");
  const eventType = eventTypeColumn(table);
  const runs = new Map<ObsId, HduEntry[]>();
  for (const row of table.rows) {
    within(`row ${row.rowNumber}`, () => {
      const obsId = toObsId(row.text(id));
      const entries = runs.get(obsId) ?? [];
      const entry = {
        type: row.text(type).toLowerCase(),
        folder: folder ? row.text(folder) : "",
        file: row.text(file),
        name: row.text(name),
        isMap: hduClass !== undefined && /(^|_)map(_|$)/i.test(row.text(hduClass)),
        eventType: eventType && toEventType(row.text(eventType)),
      };
      entries.push(entry);
      runs.set(obsId, entries);
    });
  }
  return runs;
}
