// The IRF tables that take the place of an event file's own.
import { warning } from "../../base/warnings.js";
import type { Card } from "../../fits/header.js";
import { describeHdu, type Hdu } from "../../fits/read.js";
import type { TableToWrite } from "../../fits/write.js";
import { provenanceCards, type Answer } from "../../grid/answer.js";
import { CLASSES } from "../../irf/classes.js";
import { classifyHdu, isCopy, plainName } from "../../irf/gadf/classify.js";
import { tablesInLayout, type CutLayout } from "../../irf/gadf/cut-rows.js";
import { isSkyAligned, mirrored, mirrorsBackground } from "../../irf/gadf/mirrored-background.js";
import type { Irf } from "../../irf/irf.js";
import { eventsOf } from "../event-header.js";
import type { ObsId } from "../observation.js";
import { isIrfHdu } from "./placement.js";

/** The old tables that this one stands for. Of several, such as areas before and after cuts, only the one in use. */
function replacedBy(irf: Irf, hdus: readonly Hdu[]): Hdu[] {
  const { component, extname } = CLASSES[irf.class];
  const old = hdus.filter((hdu) => {
    const found = classifyHdu(hdu);
    return found && CLASSES[found.class].component === component;
  });
  const originals = old.filter((hdu) => !isCopy(hdu));
  const standard = originals.filter(({ name }) => plainName(name) === plainName(extname));
  return [...(standard.length ? standard : originals.slice(0, 1)), ...old.filter(isCopy)];
}

/** What is lost, and what the user's index or gammapy will get wrong. */
export function replacementWarnings(hdus: readonly Hdu[], irfs: readonly Irf[], reindexed = false): string[] {
  const successors = new Map(irfs.flatMap((irf) => replacedBy(irf, hdus).map((hdu) => [hdu, irf] as const)));
  const warnings = hdus.filter(isIrfHdu).flatMap((hdu) => {
    const [before, after] = [classifyHdu(hdu)?.class, successors.get(hdu)?.class];
    if (!after)
      return warning("component-missing", `${describeHdu(hdu)} was removed, and the grid has nothing in its place`);
    return before === after || reindexed
      ? []
      : warning(
          "class-changed",
          `${hdu.name} was a ${before} and is a ${after}; an HDU index needs the HDU_CLASS ${after.toLowerCase()} for it`,
        );
  });
  const turning = irfs.some((irf) => irf.class === "BKG_3D" && !isSkyAligned(irf));
  return turning && mirrorsBackground(eventsOf(hdus).header)
    ? [
        ...warnings,
        warning(
          "background-orientation",
          "the background is not aligned with RA and Dec, but beside H.E.S.S. DR1 events gammapy takes it to be",
        ),
      ]
    : warnings;
}

/** Without HDUCLAS1, gammapy's `Observation.read` does not count it as a second table; an index finds it by name. */
function copyNamed(table: TableToWrite, name: string): TableToWrite {
  const cards = (table.cards ?? []).filter(([key]) => key !== "HDUCLAS1" && key !== "COPY_OF");
  return { ...table, name, cards: [...cards, ["COPY_OF", table.name, "under the name of the table it replaces"]] };
}

/** Under their standard names, then again under those of the tables that they replace. */
export function replacementTables(
  hdus: readonly Hdu[],
  answer: Answer,
  obsId: ObsId,
  layout?: CutLayout,
): TableToWrite[] {
  const mirroring = mirrorsBackground(eventsOf(hdus).header);
  const run: Card[] = obsId === "" ? [] : [["OBS_ID", obsId]];
  const [tables, copies]: TableToWrite[][] = [[], []];
  for (const estimate of Object.values(answer.estimates)) {
    const irf = mirroring && isSkyAligned(estimate.irf) ? mirrored(estimate.irf) : estimate.irf;
    const own = tablesInLayout(irf, [...run, ...provenanceCards(answer, estimate)], layout);
    tables.push(...own);
    for (const { name } of replacedBy(irf, hdus)) {
      const taken = [...own, ...copies].some((table) => table.name.toUpperCase() === name.toUpperCase());
      if (name && !taken) copies.push(copyNamed(own[0], name));
    }
  }
  return [...tables, ...copies];
}
