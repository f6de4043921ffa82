// What changes a plan's result. It stands above the table.
import type { GridAnswer as Grid } from "../../api/grids.js";
import type { Beside } from "../beside.js";
import { html, type Child } from "../dom.js";
import { counted } from "../format.js";
import { notice, type Tone } from "../notice.js";
import type { Row } from "./row.js";
import type { Plan } from "./stream.js";

const MOST_LISTED = 10;
/** The codes of warnings that a row may have been misread. */
const DOUBTS = /^(input-|time-doubtful)/;

function listNotice(tone: Tone, title: string, texts: string[]): Child {
  if (!texts.length) return false;
  const more = texts.length > MOST_LISTED ? [`and ${texts.length - MOST_LISTED} more`] : [];
  const items = [...texts.slice(0, MOST_LISTED), ...more].map((text) => html("li", {}, text));
  const element = notice(tone, title, "");
  element.firstElementChild?.append(html("ul", { class: "warnings" }, ...items));
  return element;
}

const labelOf = ({ name, row }: Row): string =>
  row === undefined || name === `row ${row}` ? name : `${name} (row ${row})`;

function warningsOf(grid: Grid, { head, rows }: Plan<Row>): string[] {
  const doubts = rows.flatMap((row) =>
    (row.warnings ?? []).flatMap((text, k) =>
      DOUBTS.test(row.warning_codes?.[k] ?? "") ? `${labelOf(row)}: ${text}` : [],
    ),
  );
  const moonlit = rows.filter((row) => row.moonlit).length;
  const moon =
    moonlit && !head.warning_codes.includes("moonlight")
      ? [`${counted(moonlit, "target")} with moonlit time, which the templates do not describe`]
      : [];
  return [...head.warnings.filter((text) => !grid.warnings.includes(text)), ...moon, ...doubts];
}

export function planRemarks(grid: Grid, plan: Plan<Row>, beside: Beside<Plan<Row>> | undefined): Child[] {
  const faults = plan.rows.flatMap((row) =>
    row.error ? `${labelOf(row)}: ${row.error.detail.replace(`row ${row.row}: `, "")}` : [],
  );
  const own = warningsOf(grid, plan);
  const others =
    beside && "answer" in beside ? warningsOf(beside.grid, beside.answer).filter((text) => !own.includes(text)) : [];
  return [
    listNotice("error", `${counted(faults.length, "row")} left out:`, faults),
    beside && "problem" in beside && notice("error", `Nothing for ${beside.id}:`, beside.problem.message),
    listNotice("warning", "Mind:", [...own, ...others.map((text) => `${beside?.id}: ${text}`)]),
    !plan.rows.length && notice("calm", "The list has no targets.", "Its first line names the columns."),
  ];
}
