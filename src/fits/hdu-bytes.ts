import { padded } from "./header.js";
import type { Hdu } from "./read.js";

/** HDUs as they stand in their file. Some writers leave out the last one's padding, which is put back. */
export function hduBytes(hdus: readonly Hdu[]): Uint8Array[] {
  return hdus.flatMap(({ bytes, header }) => {
    const missing = padded(bytes.length) - bytes.length;
    return missing ? [bytes, Buffer.alloc(missing, header.text("XTENSION") === "TABLE" ? " " : 0)] : [bytes];
  });
}
