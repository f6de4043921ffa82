// An event file with a grid's IRFs in place of its own.
import { IrfError } from "../../base/errors.js";
import { warning } from "../../base/warnings.js";
import { selectRows, type HduPieces, type RowFilter } from "../../fits/select-rows.js";
import { writeExtensions } from "../../fits/write.js";
import type { Answer } from "../../grid/answer.js";
import type { CutLayout } from "../../irf/gadf/cut-rows.js";
import { irfsOf } from "../estimate-run.js";
import { eventsOf } from "../event-header.js";
import { matchEvents, type EventFile } from "./match.js";
import { isIrfHdu, type Dl3Placement } from "./placement.js";
import type { StoredFile } from "./stored-file.js";
import { replacementTables, replacementWarnings } from "./tables.js";

export interface Dl3Options {
  /** Select the events with the run's cuts. */
  apply: boolean;
  /** Refuse events and IRFs that may not belong together. */
  strict: boolean;
  eventType?: string;
  layout?: CutLayout;
  /** The file goes into a data store whose index is written anew, so no old name or class need be kept. */
  reindexed?: boolean;
}

export function whole(pieces: Uint8Array[]): HduPieces {
  return { length: pieces.reduce((total, { length }) => total + length, 0), pieces: () => pieces };
}

function allOf(filters: readonly RowFilter[]): RowFilter {
  return (block) => {
    const passed = filters.map((filter) => filter(block));
    return Array.from(passed[0], (_, row) => passed.every((some) => some[row]));
  };
}

/** The file's other HDUs as they are, but for events that were selected; then the IRFs. */
export async function dl3File(
  file: Omit<EventFile, "pointing"> & Pick<StoredFile, "copy">,
  { observation, elsewhere }: Dl3Placement,
  answer: Answer,
  options: Dl3Options,
): Promise<HduPieces[]> {
  const { hdus, events } = file;
  const irfs = irfsOf(answer.estimates);
  const { findings, filters, changes } = await matchEvents({ ...file, pointing: observation.target }, irfs, options);
  if (elsewhere) findings.push(elsewhere);
  if (options.strict && findings.length)
    throw new IrfError("invalid-file", `the grid's IRFs may not belong to these events: ${findings.join("; ")}`);
  const mismatches = [...new Set(findings)].map((finding) => warning("events-mismatch", finding));
  const warnings = [
    ...answer.warnings,
    ...mismatches,
    ...replacementWarnings(hdus, Object.values(irfs), options.reindexed),
  ];
  const named = options.reindexed ? hdus.filter((hdu) => !isIrfHdu(hdu)) : hdus;
  const tables = replacementTables(named, { ...answer, warnings }, observation.obsId, options.layout);
  const [replaced, selected] = [
    eventsOf(hdus),
    filters.length ? await selectRows(events, allOf(filters), changes) : undefined,
  ];
  const kept = hdus.filter((hdu) => hdu.index === 0 || !isIrfHdu(hdu));
  return [
    ...kept.map((hdu) => (hdu === replaced && selected ? selected : file.copy(hdu))),
    whole([writeExtensions(tables)]),
  ];
}
