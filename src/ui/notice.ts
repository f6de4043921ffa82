import type { GridAnswer as Grid } from "../api/grids.js";
import { hasToken, setToken, type Problem } from "./api.js";
import { button, html, type Child } from "./dom.js";

export type Tone = "calm" | "warning" | "error";

/** Messages put commands between backticks. */
const withCode = (text: string): Child[] =>
  text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html("code", {}, part) : part));

/** What happened, and buttons for what to do next. */
export function notice(tone: Tone, title: string, text: string, ...actions: Child[]): HTMLElement {
  return html(
    "div",
    { class: `notice ${tone}` },
    html("div", {}, html("strong", {}, title), " ", ...withCode(text)),
    actions.some(Boolean) && html("div", { class: "actions" }, ...actions),
  );
}

const ADVICE: Partial<Record<string, string>> = {
  "invalid-grid": "Mend the grid's folder (`irfserve check` tests it), or choose another grid above.",
  "not-found": "Choose a grid above.",
};

function tokenNotice(retry: () => unknown): HTMLElement {
  // A header can hold nothing but printable ASCII.
  const input = html("input", { type: "password", "aria-label": "Read token", required: true, pattern: "[ -~]+" });
  const form = html("form", { class: "actions" }, input, html("button", { class: "primary" }, "Open"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    setToken(input.value.trim());
    retry();
  });
  // The form that had the focus has been replaced by this one.
  if (hasToken()) setTimeout(() => input.focus());
  const text = "Ask the operator for the service's read token. It is kept for this tab only.";
  return hasToken()
    ? notice("error", "The token was refused.", text, form)
    : notice("calm", "A token is needed.", text, form);
}

export function problemNotice({ status, title, message, code }: Problem, retry: () => unknown): HTMLElement {
  if (status === 401) return tokenNotice(retry);
  const text = [message, ADVICE[code]].filter(Boolean).join("\n\n");
  const mayPass = status === 0 || status === 429 || status >= 500 || code in ADVICE;
  return notice("error", `${title}:`, text, mayPass && button("Try again", retry));
}

export function warningList(warnings: string[]): HTMLElement {
  return html("ul", { class: "warnings" }, ...warnings.map((warning) => html("li", {}, ...withCode(warning))));
}

/** Those of an answer's warnings that the page does not give elsewhere. */
export function ownWarnings(grid: Grid, warnings: string[]): Child {
  const own = [...new Set(warnings)].filter(
    (text) => !grid.warnings.includes(text) && !text.startsWith("the point is outside the grid; extrapolated by"),
  );
  return own.length > 0 && warningList(own);
}

/** One entry of a list of headline figures. */
export function figure(name: string, value: string, remark: string): HTMLElement {
  return html("div", {}, html("dt", {}, name), html("dd", {}, value), html("dd", { class: "remark" }, remark));
}

export function card(title: string, remark: Child, ...content: Child[]): HTMLElement {
  const heading = html("header", {}, html("h2", {}, title), html("small", {}, remark));
  return html("section", { class: "card", "aria-label": title }, heading, ...content);
}
