// Prints docs/reference.md, from the OpenAPI document and the table of warning codes.
import { readFileSync } from "node:fs";
import { NOTE_CODES, WARNING_CODES } from "../dist/base/warning-codes.js";

const { paths, components } = JSON.parse(readFileSync(new URL("../openapi/openapi.json", import.meta.url), "utf8"));
/** What this many answers have is listed once. */
const COMMON = 5;
const UNIT = / ?In ([^.]+), unless the value names its unit\./;

const cell = (text) => text.replaceAll("|", "\\|");
const table = (headings, rows) =>
  [headings, headings.map(() => "---"), ...rows].map((row) => `| ${row.map(cell).join(" | ")} |`).join("\n");
const routeOf = (path) => path.replace("/v1/grids/{grid}/", "").replace("/v1/", "");
const operations = Object.entries(paths).flatMap(([path, methods]) =>
  Object.values(methods).map((one) => ({ ...one, route: routeOf(path) })),
);

function parameterRows() {
  const routes = new Map();
  for (const { route, parameters = [] } of operations)
    for (const { name, description = "", schema, in: place } of parameters) {
      if (place !== "query" || ["format", "axes"].includes(name)) continue;
      const choices = schema.enum && `One of ${schema.enum.join(", ")}.`;
      const usual = schema.default !== undefined && `Default: ${schema.default}.`;
      const meaning = [description.replace(UNIT, ""), choices, usual].filter(Boolean).join(" ");
      const key = JSON.stringify([`\`${name}\``, UNIT.exec(description)?.[1] ?? "", meaning]);
      routes.set(key, (routes.get(key) ?? new Set()).add(route));
    }
  return [...routes]
    .map(([key, taken]) => [...JSON.parse(key), taken.size > 8 ? "most" : [...taken].join(", ")])
    .sort(([a], [b]) => a.localeCompare(b, "en"));
}

/** Those that have a description, as `[path, description]`. */
function membersOf(schema = {}, prefix = "") {
  const own = schema.$ref ? components.schemas[schema.$ref.split("/").at(-1)] : schema;
  if (own.items) return membersOf(own.items, prefix.replace(/\.$/, "[]."));
  return Object.entries(own.properties ?? {}).flatMap(([name, member]) => [
    ...(member.description ? [[prefix + name, member.description]] : []),
    ...(["error", "units"].includes(name) ? [] : membersOf(member, `${prefix}${name}.`)),
  ]);
}

function answerSections() {
  const answers = new Map(
    operations
      .map(({ route, responses }) => [route, membersOf(responses[200]?.content?.["application/json"]?.schema)])
      .filter(([, members]) => members.length),
  );
  const keyOf = ([path, description]) => `${path.split(".").at(-1)} ${description}`;
  const sharing = (member) =>
    [...answers.values()].filter((members) => members.some((other) => keyOf(other) === keyOf(member))).length;
  const seen = new Set();
  const fresh = (members) => members.filter((member) => !seen.has(keyOf(member)) && seen.add(keyOf(member)));
  const common = fresh(
    [...answers.values()].flat().filter((member) => !member[0].includes(".") && sharing(member) >= COMMON),
  );
  return [["Most answers", common], ...[...answers].map(([route, members]) => [`\`${route}\``, fresh(members)])]
    .filter(([, members]) => members.length)
    .map(
      ([title, members]) =>
        `### ${title}\n\n${table(
          ["member", "meaning"],
          members.map(([path, text]) => [`\`${path}\``, text]),
        )}`,
    );
}

const codes = (all) =>
  table(
    ["code", "meaning"],
    Object.entries(all).map(([code, meaning]) => [`\`${code}\``, meaning]),
  );

console.log(
  [
    "# Reference",
    "Look up a parameter, a member of an answer or a warning here. `npm run openapi` makes this page from the service's schemas, which also give `/docs` and each command's `--help`.",
    "## Parameters",
    "A bare number is in the unit below; a value may [name another](api.md#writing-values). Each axis of the grid is a parameter too.",
    table(["parameter", "unit", "meaning", "routes"], parameterRows()),
    "## Members of answers",
    "A member is listed with the first answer that has it. Those whose names say it all are only in the [OpenAPI document](../openapi/openapi.json).",
    ...answerSections(),
    "## Warning codes",
    "`warning_codes` has one of these for each text in `warnings`. The codes stay the same between releases, while the texts may change.",
    codes(WARNING_CODES),
    "What is certain and changes no answer is not a warning. It stands in `notes`:",
    codes(NOTE_CODES),
  ].join("\n\n"),
);
