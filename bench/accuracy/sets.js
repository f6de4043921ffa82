// What the score leaves out of which grid. Each set gives one row for each component in its `bounds`: the largest
// error that passes, a few per cent above the measured one. A set may also have a `query` for the service, such as
// `{ extrapolation: "simplex" }`, and the `hdus` of a manifest.
import { hessRun } from "../../test/support/data.js";

function prod5Trial([site, azimuth, array]) {
  const at = (zenith) => ({
    file: `ctao-prod5/Prod5-${site}-${zenith}deg-${azimuth}Az-${array}.180000s-v0.1.fits.gz`,
    point: { zenith },
  });
  return { templates: [at(20), at(60)], truths: [at(40)] };
}

function lstTrials(efficiency) {
  const nodes = [10, 23.63, 32.06, 43.2].map((zenith) => ({
    file: `lst1/irfs_zen_${zenith.toFixed(2)}_gh-eff_${efficiency}.fits.gz`,
    point: { zenith },
  }));
  return nodes.slice(1, -1).map((truth) => ({ templates: nodes.filter((node) => node !== truth), truths: [truth] }));
}

/** The runs' points come from their headers. */
const hessTrial = (templates, truths) => ({
  templates: templates.map((run) => ({ file: hessRun(run) })),
  truths: truths.map((run) => ({ file: hessRun(run) })),
});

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
    ].map(prod5Trial),
  },
  {
    name: "LST-1, zenith",
    axes: ["zenith"],
    bounds: { aeff: 0.0091 },
    hdus: { aeff: "EFFECTIVE_AREA" },
    trials: [0.4, 0.7, 0.9].flatMap(lstTrials),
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
];
