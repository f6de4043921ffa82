// A card that is closed until it is wanted, and asks the service for nothing until then.
import type { Control } from "./controls.js";
import { html } from "./dom.js";
import type { Change, FoldName, State } from "./state.js";

export interface FoldContent extends Control {
  /** Abandons its requests. */
  stop(): void;
}

const HEADINGS: Record<FoldName, [title: string, remark: string]> = {
  error: ["Error of the area", "energy by energy"],
  profiles: ["Profiles", "against offset, radius and the field of view"],
  sensitivity: ["Sensitivity", "and the time to detect a source"],
  plan: ["Plan", "a list of targets, ranked, with their windows"],
};

export function fold(name: FoldName, content: FoldContent, change: Change): Control {
  const [title, remark] = HEADINGS[name];
  let open: FoldName[] = [];
  const summary = html("summary", {}, html("h2", {}, title), html("small", {}, remark));
  const details = html("details", {}, summary, content.element);
  // The state opens it, so that it is busy from the moment of the click.
  summary.addEventListener("click", (event) => {
    event.preventDefault();
    change({ open: open.includes(name) ? open.filter((other) => other !== name) : [...open, name] });
  });
  // The browser opens it too, when a search finds text in it.
  details.addEventListener("toggle", () => details.open && !open.includes(name) && change({ open: [...open, name] }));
  return {
    element: html("section", { class: "card fold", "aria-label": title }, details),
    show(state: State) {
      open = state.open;
      details.open = open.includes(name);
      if (details.open) content.show(state);
      else content.stop();
    },
  };
}
