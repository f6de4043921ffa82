// The parametric PSFs of GADF 0.3, in the small-angle approximation that defines them. Radii and σ are in degrees.
import { RADIANS_PER_DEGREE } from "../base/numbers.js";
import { axisFromEdges } from "./axis.js";
import { integralsOf, keepsIntegral, setIntegrals } from "./integrals.js";
import { sizeOf, type Irf } from "./irf.js";
import { normalizeColumns, pdfLayout } from "./pdf-layout.js";

/** Positions in `Irf.data`. The first Gaussian's amplitude is 1 by definition. */
export const GAUSS = {
  scale: 0,
  gaussians: [
    { amplitude: undefined, sigma: 1 },
    { amplitude: 2, sigma: 3 },
    { amplitude: 4, sigma: 5 },
  ],
} as const;
export const KING = { gamma: 0, sigma: 1 } as const;

/** Σ A σ² exp(-r² / 2σ²) in deg²: in proportion to the probability beyond r. */
function gaussTail(data: Float32Array[], cell: number, radius: number): number {
  let tail = 0;
  for (const gaussian of GAUSS.gaussians) {
    const variance = data[gaussian.sigma][cell] ** 2;
    const amplitude = gaussian.amplitude === undefined ? 1 : data[gaussian.amplitude][cell];
    if (variance > 0) tail += amplitude * variance * Math.exp((-radius * radius) / (2 * variance));
  }
  return tail;
}

export function isFilledPsf({ class: name, data }: Pick<Irf, "class" | "data">, cell: number): boolean {
  return name === "PSF_KING"
    ? data[KING.gamma][cell] > 1 && data[KING.sigma][cell] > 0
    : data[GAUSS.gaussians[0].sigma][cell] > 0 && gaussTail(data, cell, 0) > 0;
}

/** The probability beyond `radius` for one (energy, offset) cell of a PSF_3GAUSS or PSF_KING; 0 for an empty cell. */
export function psfTail(psf: Pick<Irf, "class" | "data">, cell: number, radius: number): number {
  if (!isFilledPsf(psf, cell)) return 0;
  if (psf.class === "PSF_3GAUSS") return gaussTail(psf.data, cell, radius) / gaussTail(psf.data, cell, 0);
  const [gamma, sigma] = [psf.data[KING.gamma][cell], psf.data[KING.sigma][cell]];
  return (1 + (radius * radius) / (2 * gamma * sigma * sigma)) ** (1 - gamma);
}

/** In place: zero what is empty, and set SCALE so that (S/π) Σ A exp(-r²/2σ²) integrates to 1 over sr. */
export function normalizeParametricPsf(psf: Pick<Irf, "class" | "data">): void {
  const { data } = psf;
  for (let cell = 0; cell < data[0].length; cell++) {
    if (psf.class === "PSF_3GAUSS") {
      for (const { amplitude, sigma } of GAUSS.gaussians) {
        if (amplitude !== undefined && !(data[amplitude][cell] > 0 && data[sigma][cell] > 0))
          data[amplitude][cell] = data[sigma][cell] = 0;
      }
    }
    if (psf.class === "PSF_3GAUSS")
      data[GAUSS.scale][cell] = 1 / (2 * gaussTail(data, cell, 0) * RADIANS_PER_DEGREE ** 2);
    // A width so small that its peak overflows is a zero that was rounded badly.
    if (!isFilledPsf(psf, cell) || data[0][cell] === Infinity) for (const column of data) column[cell] = 0;
  }
}

/** 200 rings that widen outwards, out to 8 deg: 0.0007 deg wide at the centre, 3% of their radius beyond 0.05 deg. */
export const DEFAULT_RAD_EDGES: readonly number[] = Array.from(
  { length: 201 },
  (_, edge) => (8 * Math.sinh(edge / 30)) / Math.sinh(200 / 30),
);

/** A PSF of any class as PSF_TABLE. Each ring gets the model's probability; what lies beyond the last is shared out. */
export function tabulatePsf(psf: Irf, radEdges: ArrayLike<number> = DEFAULT_RAD_EDGES): Irf {
  if (psf.class === "PSF_TABLE") return psf;
  const axes = [...psf.axes, axisFromEdges("rad", radEdges)];
  const values = new Float32Array(sizeOf(axes));
  const layout = pdfLayout({ class: "PSF_TABLE", axes });
  layout.starts.forEach((start, cell) => {
    let inner = psfTail(psf, cell, layout.edges[0]);
    for (let bin = 0; bin < layout.widths.length && inner > 1e-30; bin++) {
      const outer = psfTail(psf, cell, layout.edges[bin + 1]);
      values[start + bin * layout.stride] = (inner - outer) / layout.widths[bin];
      inner = outer;
    }
  });
  normalizeColumns(values, layout);
  const table: Irf = { ...psf, class: "PSF_TABLE", axes, data: [values] };
  if (keepsIntegral(psf)) setIntegrals(table, integralsOf(psf));
  return table;
}
