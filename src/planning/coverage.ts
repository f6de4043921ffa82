// In which directions a grid answers.
import { IrfError } from "../base/errors.js";
import { isFarZenith } from "../grid/conditions.js";
import type { Grid } from "../grid/grid.js";
import { extrapolationOn, locatePoint } from "../grid/locate.js";
import { pointNames } from "../grid/point.js";
import type { PlacementOptions } from "../runs/placement.js";
import { pointToward } from "../runs/track.js";
import type { Horizontal } from "../sky/horizon.js";

export type Coverage = "inside" | "extrapolated" | "refused";

/** In degrees: the patches of the sky at whose corners the coverage is kept. */
const AZIMUTH_STEP = 5;

/** Where the corners of a patch agree, all of it has their coverage. Only a patch on a border is looked into. */
export class SkyCoverage {
  private readonly followsAzimuth: boolean;
  /** The whole degrees of zenith in which a template lies. A grid that is narrower than a degree is within one of them. */
  private readonly ownDegrees: Set<number>;
  private readonly corners: (Coverage | undefined)[] = [];
  /** Where the azimuth does not matter, for a degree whose ends differ: the zeniths between which it is not yet known. */
  private readonly borders: ({ from: number; to: number } | undefined)[] = [];

  constructor(
    private readonly grid: Grid,
    private readonly options: Omit<PlacementOptions, "pointing">,
  ) {
    this.ownDegrees = new Set(grid.nodes.flatMap(({ point: { zenith } }) => (zenith % 1 ? Math.floor(zenith) : [])));
    this.followsAzimuth = pointNames(grid).includes("azimuth");
  }

  toward(direction: Horizontal): Coverage {
    const degree = Math.floor(direction.zenith);
    if (degree >= 89 || this.ownDegrees.has(degree)) return this.locate(direction);
    const column = this.followsAzimuth ? Math.floor(direction.azimuth / AZIMUTH_STEP) : 0;
    const [first, last] = [this.corner(degree, column), this.corner(degree + 1, column)];
    if (this.followsAzimuth) {
      const agree =
        first === last && first === this.corner(degree, column + 1) && first === this.corner(degree + 1, column + 1);
      return agree ? first : this.locate(direction);
    }
    if (first === last) return first;
    const border = (this.borders[degree] ??= { from: degree, to: degree + 1 });
    if (direction.zenith <= border.from) return first;
    if (direction.zenith >= border.to) return last;
    const found = this.locate(direction);
    if (found === first) border.from = direction.zenith;
    if (found === last) border.to = direction.zenith;
    return found;
  }

  private corner(zenith: number, column: number): Coverage {
    return (this.corners[90 * column + zenith] ??= this.locate({ zenith, azimuth: column * AZIMUTH_STEP }));
  }

  private locate(direction: Horizontal): Coverage {
    const { grid, options } = this;
    const { method, conditions = {} } = options;
    const extrapolation = extrapolationOn(grid, options.extrapolation);
    // A refusal costs far more than an answer.
    const asked = extrapolation === "none" ? "nearest" : extrapolation;
    try {
      const location = locatePoint(grid, pointToward(grid, direction, conditions), { method, extrapolation: asked });
      if (location.extrapolation === "none" && !isFarZenith(grid, direction.zenith, asked)) return "inside";
      return extrapolation === "none" ? "refused" : "extrapolated";
    } catch (error) {
      if (error instanceof IrfError && error.code === "outside-grid") return "refused";
      throw error;
    }
  }
}
