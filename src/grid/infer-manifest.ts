// A manifest for a folder that has none, from the files' headers and names.
import { IrfError, unlessRefused, within } from "../base/errors.js";
import { extent } from "../base/numbers.js";
import { listed } from "../base/text.js";
import { warning, type Warning } from "../base/warnings.js";
import type { GridAxis } from "../interpolation/geometry/axes.js";
import { coincidentNodes, spanFault } from "../interpolation/geometry/space.js";
import { COMPONENTS } from "../irf/classes.js";
import { readCondition, statedAxes, type Point } from "../irf/gadf/position.js";
import type { Site } from "../sky/site.js";
import { binningMismatch } from "./consistency.js";
import { checkManifest, type Manifest } from "./manifest.js";
import { namedCondition, prod5Azimuth, prod5Site } from "./named-conditions.js";
import { settleField, unfollowed } from "./stated.js";
import type { TemplateFile } from "./template-file.js";

/** The optical efficiency becomes an axis of its own once it varies by this much and the files are enough to map it. */
const MUONEFF = { spread: 1.05, files: 6 };

function condition(file: TemplateFile, axis: string): number | undefined {
  const read = (): number | undefined =>
    within(file.name, () => readCondition(file.hdus, axis)) ?? namedCondition(file.name, axis);
  // The night-sky background is often stated in words.
  return axis === "nsb" ? unlessRefused(read) : read();
}

/** LST-1's place, which neither the IRFs of lstchain and magic-cta-pipe nor lstchain's index state. */
const LST_SITE: Site = { latitude: 28.761526, longitude: -17.891497, height: 2200 };

function isFromLst({ hdus }: TemplateFile): boolean {
  return hdus.some(({ header }) => header.text("TELESCOP") === "CTA-N" && header.text("INSTRUME").startsWith("LST"));
}

function inferSite(files: TemplateFile[]): Site | undefined {
  const sites = files.map((file) => {
    const [latitude, longitude, height] = ["GEOLAT", "GEOLON", "ALTITUDE"].map((key) =>
      file.hdus.map(({ header }) => header.number(key)).find((value) => value !== undefined),
    );
    return latitude !== undefined && longitude !== undefined
      ? { latitude, longitude, height }
      : (prod5Site(file.name) ?? (isFromLst(file) ? LST_SITE : undefined));
  });
  return sites.every((site) => JSON.stringify(site) === JSON.stringify(sites[0])) ? sites[0] : undefined;
}

/** Zenith, then only the conditions that it takes to tell the files apart or that clearly matter. */
function chooseAxes(files: TemplateFile[], known: GridAxis[], points: Point[]): GridAxis[] {
  const nodesOn = (axes: GridAxis[]): number[][] => points.map((point) => axes.map(({ name }) => point[name]));
  const groupsOn = (axes: GridAxis[]): number[][] => coincidentNodes(axes, nodesOn(axes));
  const clashes = (axes: GridAxis[]): number =>
    groupsOn(axes).flatMap((group) =>
      COMPONENTS.flatMap((component) => group.filter((index) => files[index].templates[component]).slice(1)),
    ).length;
  let axes: GridAxis[] = [];
  for (const axis of known) {
    const wider = [...axes, axis];
    const [least, most] = extent(points.map((point) => point[axis.name]));
    const nodes = nodesOn(wider);
    if (
      least === most ||
      spanFault(
        wider,
        groupsOn(wider).map(([first]) => nodes[first]),
      )
    )
      continue;
    const matters =
      axis.name === "b_delta" ||
      (axis.name === "muoneff" && most > MUONEFF.spread * least && files.length >= MUONEFF.files);
    const twins = axis.name === "azimuth" && axes.some(({ name }) => name === "b_delta");
    if (!axes.length || matters || (!twins && clashes(wider) < clashes(axes))) axes = wider;
  }
  return axes.length ? axes : known.slice(0, 1);
}

/** The first difference in binning among tables of one class. */
function firstMismatch(files: TemplateFile[]): string | undefined {
  return COMPONENTS.map((component) => {
    const found = files.flatMap(({ templates }) => templates[component] ?? []);
    return binningMismatch(
      component,
      found.filter(({ frame }) => frame.class === found[0].frame.class),
    );
  }).find(Boolean);
}

/** `files` all hold IRFs. The warnings say what was left out, and why templates are rebinned. */
export function inferManifest(files: TemplateFile[]): { manifest: Manifest; warnings: Warning[] } {
  const names = new Set([
    "zenith",
    "b_delta",
    ...statedAxes(files.flatMap(({ hdus }) => hdus)),
    "gh_eff",
    "muoneff",
    "azimuth",
    "nsb",
  ]);
  const found = [...names].map((name) => ({ name, values: files.map((file) => condition(file, name)) }));
  const complete = found.flatMap(({ name, values }) =>
    values.every((value) => value !== undefined) ? [{ name, values }] : [],
  );
  if (!complete.length) {
    const unplaced = files.filter((_, index) => found[0].values[index] === undefined).map(({ name }) => name);
    const example = `axes: [{ name: zenith }]\ntemplates: [{ file: ${JSON.stringify(unplaced[0])}, point: { zenith: 20 } }]`;
    throw new IrfError(
      "invalid-grid",
      `neither headers nor name give the zenith angle of ${listed(unplaced)}; write a grid.yaml such as\n${example}`,
    );
  }
  const points = files.map((_, index) => Object.fromEntries(complete.map(({ name, values }) => [name, values[index]])));
  const azimuth: GridAxis = files.every((file) => prod5Azimuth(file.name) !== undefined)
    ? { name: "azimuth", transform: "cos" }
    : { name: "azimuth", period: 360 };
  const axes = chooseAxes(
    files,
    complete.map(({ name }) => (name === "azimuth" ? azimuth : { name })),
    points,
  );
  const isAxis = (name: string): boolean => axes.some((axis) => axis.name === name);
  const kept = (name: string): boolean => isAxis(name) || (name === "azimuth" && isAxis("b_delta"));
  const hdus = Object.assign({}, ...files.map(({ chosen }) => chosen)) as NonNullable<Manifest["hdus"]>;
  const mismatch = firstMismatch(files);
  const manifest = checkManifest({
    site: inferSite(files),
    geomagnetic: settleField(files).field,
    axes,
    templates: files.map(({ name }, index) => ({
      file: name,
      point: Object.fromEntries(Object.entries(points[index]).filter(([axis]) => kept(axis))),
    })),
    hdus: Object.keys(hdus).length ? hdus : undefined,
    rebin: mismatch ? true : undefined,
  });
  const warnings = complete.flatMap(({ name, values }) => (kept(name) ? [] : unfollowed(name, values)));
  if (mismatch)
    warnings.push(warning("rebinned", `set \`rebin: true\`, which brings the templates onto common axes; ${mismatch}`));
  return { manifest, warnings };
}
