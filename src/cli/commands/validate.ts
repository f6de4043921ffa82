import { remarksOf } from "../../base/warnings.js";
import { Command } from "commander";
import { loadGrid } from "../../grid/load.js";
import { describePoint } from "../../grid/nodes.js";
import { validateGrid, type Validation } from "../../grid/validate.js";
import { dataStoreFlag, flag } from "../flags.js";
import { gridIdOf, openGrid } from "../offline.js";
import { printWarnings } from "../output.js";
import { describeBetterAxis } from "../../grid/better-axes.js";

function report({
  components,
  counts,
  total_counts: total,
  nodes,
  next_points: next,
  better_axes: better,
}: Validation): string[] {
  const labels = nodes.map(({ point }) => describePoint(point));
  const width = Math.max(...labels.map(({ length }) => length));
  const line = (label: string, cells: (string | number | null)[]): string =>
    `  ${label.padEnd(width)}${cells.map((cell) => (typeof cell === "number" ? cell.toFixed(4) : (cell ?? "-")).padStart(14)).join("")}`;
  const tables = Object.entries({ ...components, ...(counts && total && { counts, "total counts": total }) }).flatMap(
    ([component, { measure, best, methods }]) => {
      const columns = Object.values(methods);
      const rows = labels.flatMap((label, node) =>
        columns.some(({ errors }) => errors[node] !== null)
          ? [
              line(
                label,
                columns.map(({ errors }) => errors[node]),
              ),
            ]
          : [],
      );
      return best
        ? [
            `${component}: ${measure}`,
            line("left out", Object.keys(methods)),
            ...rows,
            line(
              "mean",
              columns.map(({ mean }) => mean),
            ),
            `  best: ${best}`,
            "",
          ]
        : [];
    },
  );
  const points = next.map(({ point, azimuth, expected_gain: gain }) => {
    const pointing = azimuth === undefined ? "" : `, at azimuth ${azimuth}`;
    return `simulate next: ${describePoint(point)}${pointing} (${Math.round(100 * gain)}% less error)`;
  });
  return [...tables, ...better.map((axis) => `${describeBetterAxis(axis)}:\n${axis.manifest}\n`), ...points];
}

async function validate(folder: string, { json, dataStore }: { json?: boolean; dataStore: string[] }): Promise<void> {
  const validation = validateGrid(await loadGrid(gridIdOf(folder), await openGrid(folder, dataStore)));
  console.log(
    json ? JSON.stringify({ ...validation, ...remarksOf(validation.warnings) }) : report(validation).join("\n"),
  );
  printWarnings(validation.warnings);
}

const validateCommand = new Command("validate")
  .description("leave each node out in turn and show how well each method recovers it")
  .argument("<grid>", "the grid's folder")
  .addOption(flag("--json", "print the validation route's JSON instead of tables"))
  .addOption(dataStoreFlag())
  .action(validate);

export const commands = [validateCommand];
