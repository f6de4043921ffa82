import { Header } from "./header.js";
import type { Hdu } from "./read.js";

/** An HDU from another thread, whose header has lost its class on the way. */
export function reviveHdu(hdu: Hdu): Hdu {
  return { ...hdu, header: new Header(hdu.header.cards) };
}
