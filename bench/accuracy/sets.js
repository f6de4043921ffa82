// What the score leaves out of which grid. Each set gives one row for each component in its `bounds`: the largest
// error that passes, a few per cent above the measured one. A set may also have the `hdus` of a manifest. One with
// `beyond` leaves out an outermost node. One without bounds counts only for the stated error.
import { hessRun } from "../../test/support/data.js";

function prod5Trial([site, azimuth, array], truth) {
  const at = (zenith) => ({
    file: `ctao-prod5/Prod5-${site}-${zenith}deg-${azimuth}Az-${array}.180000s-v0.1.fits.gz`,
    point: { zenith },
  });
  return { templates: [20, 40, 60].filter((zenith) => zenith !== truth).map(at), truths: [at(truth)] };
}

function lstTrials(efficiency, zeniths) {
  const nodes = [10, 23.63, 32.06, 43.2].map((zenith) => ({
    file: `lst1/irfs_zen_${zenith.toFixed(2)}_gh-eff_${efficiency}.fits.gz`,
    point: { zenith },
  }));
  return nodes
    .filter(({ point }) => zeniths.includes(point.zenith))
    .map((truth) => ({ templates: nodes.filter((node) => node !== truth), truths: [truth] }));
}

/** The runs' points come from their headers. */
const hessTrial = (templates, truths) => ({
  templates: templates.map((run) => ({ file: hessRun(run) })),
  truths: truths.map((run) => ({ file: hessRun(run) })),
});

const TARGETS = [
  [23523, 23526, 23559, 23592],
  Array.from({ length: 15 }, (_, run) => 33787 + run),
  [47802, 47803, 47804, 47827, 47828, 47829],
];
const HESS_RUNS = [20137, 20349, 20561, 21824, 21851, 23573, 26850, 29526, ...TARGETS.flat()];

export const SETS = [
  {
    name: "CTAO Prod5, 40° from 20° and 60°",
    axes: ["zenith"],
    bounds: { aeff: 0.125, edisp: 0.095 },
    trials: [
      ["North", "Average", "4LSTs09MSTs"],
      ["North", "North", "4LSTs09MSTs"],
      ["North", "South", "4LSTs09MSTs"],
      ["North", "Average", "4LSTs"],
      ["South", "Average", "14MSTs37SSTs"],
    ].map((production) => prod5Trial(production, 40)),
  },
  {
    name: "LST-1, zenith",
    axes: ["zenith"],
    bounds: { aeff: 0.0091 },
    hdus: { aeff: "EFFECTIVE_AREA" },
    trials: [0.4, 0.7, 0.9].flatMap((efficiency) => lstTrials(efficiency, [23.63, 32.06])),
  },
  {
    name: "H.E.S.S., zenith",
    axes: ["zenith"],
    bounds: { aeff: 0.049, edisp: 0.0241, psf: 0.0137 },
    trials: [hessTrial([33787, 33790, 33794], [33788, 33789, 33791, 33792, 33797, 33799, 33800, 33801])],
  },
  {
    name: "H.E.S.S., zenith × muoneff",
    axes: ["zenith", "muoneff"],
    bounds: { aeff: 0.078, edisp: 0.044, psf: 0.0162 },
    trials: [
      hessTrial(
        [20137, 20349, 21824, 21851, 26850, 29526, 33790],
        [23573, 33788, 33792, 33798, 33800, 47802, 47804, 47828],
      ),
    ],
  },
  {
    name: "H.E.S.S., a target left out whole",
    axes: ["zenith", "muoneff"],
    bounds: {},
    trials: TARGETS.map((runs) =>
      hessTrial(
        HESS_RUNS.filter((run) => !runs.includes(run)),
        runs,
      ),
    ),
  },
  {
    name: "CTAO Prod5, 20° from 40° and 60°",
    axes: ["zenith"],
    beyond: true,
    bounds: { aeff: 0.21, edisp: 0.096 },
    trials: [
      ...["4LSTs09MSTs", "4LSTs", "09MSTs"].map((array) => ["North", "Average", array]),
      ...["14MSTs37SSTs", "14MSTs", "37SSTs"].map((array) => ["South", "Average", array]),
    ].map((production) => prod5Trial(production, 20)),
  },
  ...[
    [10, 0.0283],
    [43.2, 0.073],
  ].map(([zenith, aeff]) => ({
    name: `LST-1, ${zenith}° from the other three`,
    axes: ["zenith"],
    beyond: true,
    bounds: { aeff },
    hdus: { aeff: "EFFECTIVE_AREA" },
    trials: [0.4, 0.7, 0.9].flatMap((efficiency) => lstTrials(efficiency, [zenith])),
  })),
];
