// Angles as catalogues and people write them.
import { rounded } from "../base/numbers.js";

const SIXTIETHS = String.raw`([0-5]?\d(?:[.,]\d+)?)`;
const SEXAGESIMAL = new RegExp(
  String.raw`^([+\-−–]?) ?(\d{1,3}) ?(h|deg|[d°º: ]) ?${SIXTIETHS}(?: ?[m'′’: ] ?${SIXTIETHS} ?(?:s|"|″|”|''|′′)?| ?[m'′’])?$`,
  "i",
);
const MARKED_DECIMAL = /^([+\-−–]?)(\d{1,3}(?:\.\d+)?) ?(h|d)$/i;

/**
 * In degrees: 05h34m32s, +22:00:52, 22°00.9', 5.5755h or 83.63d. With colons or blanks, the first number is in hours if
 * `inHours`, as for a right ascension. Undefined for any other text, a plain number included.
 */
export function parseAngle(text: string, inHours: boolean): number | undefined {
  const tidy = text.length <= 80 ? text.trim().replace(/\s+/g, " ") : "";
  const parts = SEXAGESIMAL.exec(tidy) ?? MARKED_DECIMAL.exec(tidy);
  if (!parts) return undefined;
  const [, sign, whole, mark, minutes = "", seconds = ""] = parts;
  // Only the last number has a fraction; "31 5" is more likely a slip than 31°05', and "20h" no zenith.
  if (seconds ? /[.,]/.test(minutes) : mark === " " && !/^\d\d/.test(minutes)) return undefined;
  if (!minutes && /h/i.test(mark) && !inHours) return undefined;
  const size = Number(whole) + Number(minutes.replace(",", ".")) / 60 + Number(seconds.replace(",", ".")) / 3600;
  const unit = /h/i.test(mark) || (inHours && /[: ]/.test(mark)) ? 15 : 1;
  return rounded((sign && sign !== "+" ? -size : size) * unit);
}
