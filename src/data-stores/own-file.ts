// A stored run's own IRFs as a file.
import { editedHeader } from "../fits/edit-header.js";
import { padded, type Card } from "../fits/header.js";
import type { Hdu } from "../fits/read.js";
import { onesComplementSum } from "../fits/checksum.js";
import { writeFits } from "../fits/write.js";
import { CREATOR_CARDS, warningCards } from "../irf/gadf/own-cards.js";
import type { OwnFile } from "../groups/measure.js";
import { classifyHdu, plainName } from "../irf/gadf/classify.js";
import { MIRRORED_ALIGNMENT, mirrorsBackground } from "../irf/gadf/mirrored-background.js";
import { hduBytes } from "../fits/hdu-bytes.js";
import type { OwnIrfs } from "./data-store.js";

function isSkyAlignedBackground(hdu: Hdu): boolean {
  return classifyHdu(hdu)?.class === "BKG_3D" && ["", "RADEC"].includes(plainName(hdu.header.text("FOVALIGN")));
}

function markedAsMirrored(hdu: Hdu): Uint8Array[] {
  const { data } = hdu;
  const header = editedHeader(hdu, { FOVALIGN: MIRRORED_ALIGNMENT }, onesComplementSum(data));
  return [header, data, new Uint8Array(padded(data.length) - data.length)];
}

/** The tables byte for byte, after a primary header with these cards. */
export function ownFile(obsId: number, { hdus, warnings, events }: OwnIrfs, cards: readonly Card[] = []): OwnFile {
  const bytes = Buffer.concat([writeFits([], [["OBS_ID", obsId], ...cards]), ...hduBytes(hdus)]);
  return { bytes, warnings, mirrored: mirrorsBackground(events?.header) };
}

/** For a reader who has nothing else: the warnings are in the header, and a mirrored background's FOVALIGN says so. */
export function servedFile(obsId: number, { hdus, warnings, events }: OwnIrfs): Buffer {
  const mirroring = mirrorsBackground(events?.header);
  return Buffer.concat([
    writeFits([], [...CREATOR_CARDS, ["OBS_ID", obsId], ...warningCards(warnings)]),
    ...hdus.flatMap((hdu) => (mirroring && isSkyAlignedBackground(hdu) ? markedAsMirrored(hdu) : hduBytes([hdu]))),
  ]);
}
