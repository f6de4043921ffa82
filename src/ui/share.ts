// Taking the estimate along: as a file, as a command line or as a link.
import type { GridAnswer as Grid } from "../api/grids.js";
import { asProblem, gridUrl, hasToken, request, serviceUrl, type Query } from "./api.js";
import { button, byId, html } from "./dom.js";
import { optionsQuery, pageAddress, type State } from "./state.js";

const TOKEN_VARIABLE = "IRFSERVE_READ_TOKEN";
const TOAST_MILLISECONDS = 5000;
const PYTHON_KEYWORDS = (
  "False None True and as assert async await break class continue def del elif else except finally for from " +
  "global if import in is lambda nonlocal not or pass raise return try while with yield"
).split(" ");

/** `inside`: the point is known to be inside the grid, where no extrapolation needs naming. */
type Shown = State & { inside: boolean };

const irfsQuery = (state: Shown): Query => ({
  ...state.point,
  ...optionsQuery(state),
  ...(state.inside && { extrapolation: undefined }),
});
const fitsUrl = (grid: Grid, state: Shown): string => gridUrl(grid.id, "irfs", { ...irfsQuery(state), format: "fits" });

function fileName(grid: Grid, { point }: State): string {
  return `${[grid.id, "irfs", ...Object.entries(point).flat()].join("_").replace(/[^\w.+-]+/g, "_")}.fits`;
}

function curlLine(grid: Grid, state: Shown): string {
  const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  const header = hasToken() ? `-H "Authorization: Bearer $${TOKEN_VARIABLE}" ` : "";
  return `curl --fail ${header}-o ${quoted(fileName(grid, state))} ${quoted(fitsUrl(grid, state))}`;
}

/** A JSON string is a Python string too. The client finds a token in the environment by itself. */
function pythonLine(grid: Grid, state: Shown): string {
  const options = Object.entries(irfsQuery(state))
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) =>
      /^\w+$/.test(name) && !PYTHON_KEYWORDS.includes(name)
        ? `${name}=${JSON.stringify(value)}`
        : `**{${JSON.stringify(name)}: ${JSON.stringify(value)}}`,
    );
  const call = `Client(${JSON.stringify(serviceUrl())}).irfs(${[JSON.stringify(grid.id), ...options].join(", ")})`;
  return `from irfserve import Client; irfs = ${call}`;
}

let toastTimer: number | undefined;

function toast(text: string): void {
  byId("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => (byId("toast").textContent = ""), TOAST_MILLISECONDS);
}

async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast(`Copied: ${text}`);
  } catch {
    // A page on plain HTTP has no clipboard.
    const area = byId<HTMLTextAreaElement>("copy-text");
    area.value = text;
    byId<HTMLDialogElement>("copy-dialog").showModal();
    area.select();
  }
}

/** Not a plain link, which would save a refusal under the name of a FITS file. */
async function download(grid: Grid, state: Shown): Promise<void> {
  try {
    const href = URL.createObjectURL(await (await request(fitsUrl(grid, state))).blob());
    html("a", { href, download: fileName(grid, state) }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    toast(`No file: ${asProblem(error).message}`);
  }
}

export function shareButtons(grid: Grid, current: () => Shown): HTMLElement[] {
  return [
    button("Copy curl", () => copy(curlLine(grid, current()))),
    button("Copy Python", () => copy(pythonLine(grid, current()))),
    button("Copy link", () => copy(pageAddress(grid, current()))),
    button("Download FITS", () => download(grid, current()), { class: "primary" }),
  ];
}
