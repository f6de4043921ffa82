// What `auto` keeps of one component, and what its parts pass between them. docs/methods.md has the formulas.
import type { PdfShape } from "../../kernels/pdf.js";
import type { Corner } from "../geometry/smooth-space.js";

/** What all components of a node share. */
export interface NodeTraits {
  /** ln(E / TeV), from the AEFF; 0 in a grid without one. */
  threshold: number;
  /** sec(zenith); 1 where the grid has no such axis or states another transform for it. */
  airMass: number;
}

export interface AutoModel {
  /** Shape (energies): ln of the component's bin centres. Every table is read as (energies, rows). */
  logEnergy: Float64Array;
  /** By node. */
  traits: NodeTraits[];
  /** By node, for binned PDFs. */
  shapes: PdfShape[];
  /** By node: for an AEFF its `areaSpline`, for a background its `logRoots`, for a PSF_TABLE its `wholeMedians`. */
  derived: Float32Array[];
}

/** Hᵢ: the second derivatives of one component at one node, by the terms of a quadratic (see `Stencil`). */
export interface Curvature {
  /** Shape (terms). */
  threshold: number[];
  /** A field for each term, of ln AEFF or ln of the PSF's median, at a fixed distance from threshold. Else empty. */
  table: Float32Array;
}

/** A corner of the cell, with all that is known of its node. */
export interface AutoTemplate extends Corner, NodeTraits {
  curvature: Curvature;
}
