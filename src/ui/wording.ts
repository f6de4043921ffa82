// The API's messages in the page's words.

const TABLES: Record<string, string> = {
  aeff: "effective area",
  bkg: "background",
  edisp: "energy dispersion",
  rad_max: "directional cut",
};
const FIELDS: Record<string, string> = {
  energy_min: "“Detect above”",
  zenith_max: "“Zenith up to”",
  livetime: "the live time",
};

export const tableName = (component: string): string => TABLES[component.toLowerCase()] ?? component.toUpperCase();

/** Advice on parameters goes, as the page has buttons for it. */
export function inPageWords(message: string): string {
  return message
    .replace(/(reach of) extrapolation=auto/g, "$1 the extrapolation")
    .replace(/(?:[.;,] )(?:(?![.;] ).)*\bextrapolation=.*?(?=\. |\.?$)/g, "")
    .replace(/(?<![\w.])\d+\.\d{5,}(?![\w])/g, (number) => String(Number(Number(number).toPrecision(5))))
    .replace(/\b(aeff|bkg|edisp|rad_max)\b/gi, tableName)
    .replace(/\b(energy_min|zenith_max|livetime)\b/g, (name) => FIELDS[name])
    .replace(/(\w)=(?=[-\d])/g, "$1 ");
}
