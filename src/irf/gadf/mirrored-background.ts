// The exporter of H.E.S.S. DL3 DR1 wrote BKG_3D with DETX running against GADF's fov_lon. The table does not say so:
// gammapy tells by the EVENTS header, and mirrors whichever background it finds beside such events.
import { warning, type Warning } from "../../base/warnings.js";
import type { Header } from "../../fits/header.js";
import type { Hdu } from "../../fits/read.js";
import { flatten, valuesOf, type Irf } from "../irf.js";

/** gammapy's FOVALIGN for such a table. It is read rightly with any events, and with none. */
export const MIRRORED_ALIGNMENT = "REVERSE_LON_RADEC";

/** Whether this is the EVENTS header of that exporter. */
export function mirrorsBackground(header: Header | undefined): boolean {
  return header?.get("CREATOR") === "SASH FITS::EventListWriter" && header.get("HDUVERS") === "0.2";
}

export function isSkyAligned({ class: name, keywords }: Irf): boolean {
  return name === "BKG_3D" && (keywords.FOVALIGN ?? "RADEC") === "RADEC";
}

/** A BKG_3D with the sign of fov_lon changed. */
export function mirrored(bkg: Irf, alignment = bkg.keywords.FOVALIGN): Irf {
  const [energy, { name, lo, hi }, latitude] = bkg.axes;
  const opposite = (edges: Float64Array): Float64Array => edges.map((edge) => 0 - edge).reverse();
  return {
    ...bkg,
    axes: [energy, { name, lo: opposite(hi), hi: opposite(lo) }, latitude],
    keywords: { ...bkg.keywords, ...(alignment && { FOVALIGN: alignment }) },
    data: [flatten(valuesOf(bkg).step(1, -1, 1))],
  };
}

/** A table as it was read, in GADF's orientation. `hdus` are those of its file, and its run's events. */
export function inGadfOrientation(irf: Irf, hdus: readonly Hdu[], warn: (message: Warning) => void): Irf {
  if (irf.class === "BKG_3D" && irf.keywords.FOVALIGN === MIRRORED_ALIGNMENT) return mirrored(irf, "RADEC");
  const events = hdus.filter(({ name, header }) => /^EVENTS$/i.test(header.text("HDUCLAS1") || name));
  if (!isSkyAligned(irf) || !events.some(({ header }) => mirrorsBackground(header))) return irf;
  warn(
    warning(
      "background-orientation",
      "fov_lon runs against GADF's, as in all of H.E.S.S. DR1, and was turned; gammapy turns any background beside DR1 events, so join the two with `dl3`",
    ),
  );
  return mirrored(irf);
}

/** A table for a file of its own that may be opened together with such events. */
export function forMirroringEvents(irf: Irf): Irf {
  return isSkyAligned(irf) ? mirrored(irf, MIRRORED_ALIGNMENT) : irf;
}
