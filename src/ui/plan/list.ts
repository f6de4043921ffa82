// The list of targets. It is kept for the tab, and a link holds it in its fragment, which no server or proxy gets.
import { storage } from "../storage.js";

const KEY = "irfserve-targets";
/** Some hundreds of targets. Mail and chat programs cut longer links. */
const LONGEST_FRAGMENT = 16_000;

let list = storage("sessionStorage")?.getItem(KEY) ?? "";

export const savedList = (): string => list;

export function saveList(text: string): void {
  list = text;
  try {
    storage("sessionStorage")?.setItem(KEY, text);
  } catch {
    // It is over the browser's quota, and an older list must not come back in its place.
    storage("sessionStorage")?.removeItem(KEY);
  }
}

/** Undefined if the list is too long. */
export function listFragment(): string | undefined {
  const fragment = list && `#${new URLSearchParams({ targets: list }).toString()}`;
  return fragment.length > LONGEST_FRAGMENT ? undefined : fragment;
}

/** The address then loses it, so that a reload does not undo later edits. */
export function takeLinkedList(): void {
  const linked = new URLSearchParams(location.hash.slice(1)).get("targets");
  if (linked === null) return;
  saveList(linked);
  history.replaceState(null, "", location.pathname + location.search);
}
