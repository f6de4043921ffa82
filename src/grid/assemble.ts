// From placed template files to a grid.
import { IrfError, within } from "../base/errors.js";
import { rounded } from "../base/numbers.js";
import { listed } from "../base/text.js";
import { warning, warningAbout, type Warning } from "../base/warnings.js";
import { isFillValue, type Stack } from "../interpolation/blend.js";
import { sliverWarnings } from "../interpolation/geometry/conditioning.js";
import { buildSpace } from "../interpolation/geometry/space.js";
import { AXIS_UNITS, axisDifference } from "../irf/axis.js";
import { CLASSES, COMPONENTS, type Component } from "../irf/classes.js";
import { pdfLayout } from "../irf/pdf-layout.js";
import { commonAxes } from "../irf/common-axes.js";
import { binningMismatch, checkSameAnalysis, enclosureOf } from "./consistency.js";
import { prepareAuto, type StackedComponent } from "./auto.js";
import { fillValueWarnings } from "./fill-values.js";
import { DEFAULT_FILL_VALUES, type Grid } from "./grid.js";
import type { Manifest } from "./manifest.js";
import { abruptStartWarnings, markOwnGaps } from "./missing.js";
import { groupPositions, valuesOn, type PlacedFile, type PlacedNode } from "./nodes.js";
import type { TemplateFile } from "./template-file.js";
import { rebinTemplate, type Template } from "./template.js";
import { seriesOf } from "./series.js";

/** Each distinct warning once, with the files that it came from. */
function fileWarnings(files: TemplateFile[], component: Component | undefined): Warning[] {
  const sources = new Map<Warning, Set<string>>();
  for (const { name, warnings } of files) {
    for (const { message } of warnings.filter((warning) => warning.component === component))
      sources.set(message, (sources.get(message) ?? new Set<string>()).add(name));
  }
  return [...sources].map(([message, names]) => warningAbout(listed([...names], 2), message));
}

function onCommonAxes(
  component: Component,
  templates: Template[],
  fill: number | undefined,
  warnings: Warning[],
): Template[] {
  const axes = within(component, () => commonAxes(templates.map(({ frame }) => frame.axes)));
  const changed = axes.filter((axis, k) => templates.some(({ frame }) => axisDifference(axis, frame.axes[k])));
  const described = changed.map(({ name, lo, hi }) =>
    `${lo.length} ${name} bins from ${rounded(lo[0], 6)} to ${rounded(hi[hi.length - 1], 6)} ${AXIS_UNITS[name]}`.trimEnd(),
  );
  warnings.push(warning("rebinned", `${component} was rebinned onto ${described.join(" and ")}`));
  return templates.map((template) => rebinTemplate(template, axes, (cut) => isFillValue({ fill }, cut)));
}

function assembleComponent(
  component: Component,
  found: Template[],
  nodes: PlacedNode[],
  manifest: Manifest,
): StackedComponent {
  const warnings = [
    ...fileWarnings(
      nodes.flatMap(({ files }) => files),
      component,
    ),
    ...checkSameAnalysis(
      component,
      found,
      nodes.map(({ point }) => point),
    ),
  ];
  const fill = { ...DEFAULT_FILL_VALUES, ...manifest.fill_values }[component];
  const mismatch = binningMismatch(component, found);
  if (mismatch && !manifest.rebin)
    throw new IrfError("invalid-grid", `${mismatch}; \`rebin: true\` in grid.yaml brings them onto common axes`);
  found.forEach(markOwnGaps);
  const templates = mismatch ? onCommonAxes(component, found, fill, warnings) : found;
  if (component === "aeff") warnings.push(...abruptStartWarnings(found));
  const [{ frame }] = templates;
  const tables = templates.map(({ table }) => table);
  const stack: Stack =
    CLASSES[frame.class].kind === "pdf"
      ? { layout: pdfLayout(frame), pdfs: tables.flatMap((table) => (Array.isArray(table) ? [] : [table])) }
      : { class: frame.class, tables: tables.filter((table) => Array.isArray(table)), fill };
  if (templates[0].integrals)
    stack.integrals = { frame, tables: templates.flatMap(({ integrals }) => (integrals ? [integrals] : [])) };
  if ("tables" in stack && CLASSES[frame.class].kind === "cut" && manifest.fill_values?.[component] === undefined)
    warnings.push(...fillValueWarnings(component, stack, frame.axes[0].lo.length));
  const keywords = templates.map((template) => template.frame.keywords);
  const shared = Object.entries(frame.keywords).filter(([key, value]) => keywords.every((own) => own[key] === value));
  return {
    frame: { ...frame, keywords: Object.fromEntries(shared) },
    stack,
    ...(templates.some(({ noise }) => noise) && { noise: templates.map(({ noise }) => noise) }),
    keywords,
    files: templates.map(({ file }) => file),
    warnings,
  };
}

/** Why a component is not at every node; undefined if it is, or if no file has it. */
function absence(component: Component, nodes: PlacedNode[]): string | undefined {
  const broken = nodes.flatMap(({ files }) => files).find(({ failures }) => failures[component]);
  if (broken) return `${broken.name}: ${broken.failures[component]}`;
  const lacking = nodes.filter(({ files }) => !files.some(({ templates }) => templates[component]));
  return lacking.length && lacking.length < nodes.length
    ? `it is missing from ${listed(lacking.map(({ files }) => files[0].name))}`
    : undefined;
}

export function assembleGrid(
  id: string,
  revision: string,
  manifest: Manifest,
  placed: PlacedFile[],
  notes: Warning[],
): Grid {
  const positions = groupPositions(placed, manifest.axes);
  const nodes = positions.flat();
  const components: Partial<Record<Component, StackedComponent>> = {};
  const dropped: Grid["dropped"] = {};
  const firsts: Template[] = [];
  for (const component of COMPONENTS) {
    const found = nodes.flatMap(({ files }) => files.flatMap(({ templates }) => templates[component] ?? []));
    const demanded = manifest.components?.includes(component) ?? manifest.hdus?.[component] !== undefined;
    const cause = absence(component, nodes) ?? (demanded && !found.length ? "no file has it" : undefined);
    if (cause && demanded) throw new IrfError("invalid-grid", `${component}: ${cause}`);
    if (cause) dropped[component] = cause;
    if (cause || !found.length) continue;
    components[component] = assembleComponent(component, found, nodes, manifest);
    if (["aeff", "edisp"].includes(component)) firsts.push(found[0]);
  }
  if (!Object.keys(components).length) {
    throw new IrfError(
      "invalid-grid",
      `no component is in all templates: ${Object.entries(dropped)
        .map((entry) => entry.join(": "))
        .join("; ")}`,
    );
  }
  const warnings = [
    ...notes,
    ...fileWarnings(
      nodes.flatMap(({ files }) => files),
      undefined,
    ),
  ];
  if (manifest.synthetic)
    warnings.unshift(warning("synthetic", "synthetic: these IRFs come from a model and describe no real telescope"));
  if (new Set(firsts.map(enclosureOf)).size > 1)
    warnings.push(
      warning("mixed-analyses", `aeff is ${enclosureOf(firsts[0])}, but edisp is ${enclosureOf(firsts[1])}`),
    );
  const space = buildSpace(
    manifest.axes,
    positions.map(([{ point }]) => valuesOn(manifest.axes, point)),
  );
  warnings.push(...sliverWarnings(space));
  const settings = { ...manifest };
  delete settings.templates;
  let next = 0;
  return prepareAuto({
    id,
    revision,
    manifest: settings,
    nodes: nodes.map(({ point, files }) => ({ point, files: files.map(({ name }) => name) })),
    positions: positions.map((twins) => twins.map(() => next++)),
    series: seriesOf(positions.map(([{ files }]) => files[0])),
    space,
    components,
    dropped,
    warnings,
  });
}
