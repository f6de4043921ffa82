import { Header, type Card } from "../fits/header.js";

export function isRecord(data: unknown): data is Record<string, unknown> {
  return typeof data === "object" && data !== null && !Array.isArray(data);
}

/** The members of an object, or of YAML's ordered map in either of its forms. */
export function entriesOf(data: unknown): [string, unknown][] {
  if (data instanceof Map) return Array.from(data, ([key, value]): [string, unknown] => [String(key), value]);
  if (Array.isArray(data)) return data.filter(isRecord).flatMap((item) => Object.entries(item));
  return isRecord(data) ? Object.entries(data) : [];
}

export function member(data: unknown, key: string): unknown {
  return entriesOf(data).find(([own]) => own === key)?.[1];
}

export function textOf(data: unknown, key: string): string {
  const value = member(data, key);
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

/** An astropy Quantity as "28.76 deg"; "" for anything else. */
export function quantityText(data: unknown): string {
  const [value, unit] = [textOf(data, "value"), textOf(member(data, "unit"), "unit")];
  return value && unit && `${value} ${unit}`;
}

/** The plain values among the members, as a header would hold them. */
export function keywords(...sources: unknown[]): Header {
  const cards = sources.flatMap(entriesOf).flatMap(([key, value]): Card[] => {
    const plain = typeof value === "string" || typeof value === "number" || typeof value === "boolean";
    const own = plain ? value : isRecord(value) && quantityText(value);
    return plain || own ? [[key.toUpperCase(), own]] : [];
  });
  return new Header(cards);
}
