/** A test holds it against package.json, which the library cannot read. */
export const VERSION = "0.2.0";
