// What the templates of one component must have in common.
import { IrfError } from "../base/errors.js";
import { nearlyEqual } from "../base/numbers.js";
import { warning, type Warning } from "../base/warnings.js";
import type { CardValue } from "../fits/header.js";
import { axisDifference } from "../irf/axis.js";
import type { Component } from "../irf/classes.js";
import { CONVENTION_KEYWORDS, CUT_KEYWORDS } from "../irf/gadf/keywords.js";
import type { Point } from "../irf/gadf/position.js";
import type { Template } from "./template.js";

function same(a: CardValue | undefined, b: CardValue | undefined): boolean {
  return typeof a === "number" && typeof b === "number"
    ? nearlyEqual(a, b)
    : String(a).toUpperCase() === String(b).toUpperCase();
}

function refuse(component: Component, a: Template, b: Template, difference: string): never {
  throw new IrfError("invalid-grid", `${component} of ${a.file} and ${b.file}: ${difference}`);
}

export function enclosureOf({ frame }: Template): string {
  return frame.pointLike ? "point-like" : "full-enclosure";
}

/** Refuse templates that describe different analyses. `points` are their nodes'. Returns warnings. */
export function checkSameAnalysis(component: Component, templates: Template[], points: Point[]): Warning[] {
  const [first] = templates;
  for (const other of templates) {
    if (other.frame.pointLike !== first.frame.pointLike)
      refuse(component, first, other, `${enclosureOf(first)} is mixed with ${enclosureOf(other)}`);
    if (other.frame.class !== first.frame.class)
      refuse(component, first, other, `class ${first.frame.class} is mixed with ${other.frame.class}`);
  }
  const warnings: Warning[] = [];
  for (const key of [...Object.keys(CUT_KEYWORDS), ...CONVENTION_KEYWORDS, "TELESCOP"]) {
    const valueIn = (template: Template): CardValue | undefined => template.frame.keywords[key];
    const stating = templates.find((template) => valueIn(template) !== undefined);
    const differing = templates.filter((template) => stating && !same(valueIn(template), valueIn(stating)));
    const isAxis = Object.keys(points[0]).some((axis) =>
      templates.every((template, node) => same(valueIn(template), points[node][axis])),
    );
    if (!stating || !differing.length || isAxis) continue;
    const other = differing.find((template) => valueIn(template) !== undefined) ?? differing[0];
    const difference = `${key} is ${valueIn(stating)} against ${valueIn(other) ?? "none"}`;
    if (key in CUT_KEYWORDS)
      refuse(component, stating, other, `different cuts: ${difference}; remove one, or make it an axis`);
    if (key !== "TELESCOP" && valueIn(other) !== undefined) refuse(component, stating, other, difference);
    warnings.push(warning("mixed-analyses", `${component} of ${stating.file} and ${other.file}: ${difference}`));
  }
  return warnings;
}

/** The first mismatch in binning, naming both files; undefined if there is none. */
export function binningMismatch(component: Component, templates: Template[]): string | undefined {
  const [first] = templates;
  for (const other of templates) {
    const difference = first.frame.axes.map((axis, k) => axisDifference(axis, other.frame.axes[k])).find(Boolean);
    if (difference) return `${component} of ${first.file} and ${other.file}: mismatched binning: ${difference}`;
  }
  return undefined;
}
