// What each code means. docs/reference.md lists these tables. A released code keeps its name and its meaning.

/** What may change an answer, or how far it can be trusted. */
export const WARNING_CODES = {
  // The grid.
  synthetic: "The grid comes from a model and describes no real telescope.",
  "stale-revision": "The grid's newest files do not load, so its last good revision is served.",
  "component-dropped": "A component is not served, because a file lacks it or cannot be read.",
  "file-skipped": "A file, or a table in it, was left out.",
  "file-damaged": "A table does not match its checksum.",
  "ambiguous-table": "Several tables fit, and one was taken.",
  "assumed-layout": "A table does not state its axis order or a unit, or contradicts itself, so one was assumed.",
  "values-repaired": "Negative or undefined values were replaced, or a distribution was normalised.",
  "fill-value": "A cut looks like a placeholder, but is blended as a real cut.",
  "mixed-analyses": "Templates or runs that are blended come from different analyses.",
  "hidden-condition": "The templates differ in a condition that is no axis.",
  "template-misplaced": "A template's place in the grid, or its geomagnetic field, contradicts a header.",
  "poor-geometry": "Nodes nearly coincide or form a sliver.",
  rebinned: "The templates were brought onto common bins.",
  "background-orientation": "A background's longitude was turned, or gammapy will read it otherwise than it is meant.",

  // The estimate.
  extrapolated: "The point, or a part of the run, lies outside the grid.",
  "outside-grid": "Times or steps that lie outside the grid were left out.",
  "condition-differs": "A condition that is no axis differs from the templates', or is not known.",
  "twins-averaged": "Nodes at one place in the grid were averaged.",
  "method-replaced": "Another method or weighting was used than the one asked for.",
  "blend-repaired": "The blend left columns negative, empty or without a width.",
  "missing-data": "Templates have no data at some energies.",
  "class-changed": "A table comes in another GADF class than the original's.",
  scaled: "The IRFs were changed on purpose, by a scale or by their error.",
  "error-unknown": "The grid is too small or too uneven for its errors to be trusted.",

  // Counts, sensitivity and plans.
  "component-missing": "A component that the result needs is absent, so something is assumed or left out.",
  "outside-table": "An energy or offset lies beyond a table or a spectrum.",
  "near-threshold": "The result rests on energies near or below the threshold, where it is least certain.",
  "threshold-bound": "The rate peaks at the table's lower edge, so the threshold is only an upper bound.",
  "no-signal": "No gamma ray is expected in some bins.",
  "steep-spectrum": "The spectrum falls so fast that some bins hold mostly migrated events.",
  "weak-detection": "The significance rests on few events, or on a small share of the background.",
  "off-regions": "The OFF regions do not fit around the pointing.",
  "better-cuts": "Other cuts would give a much better result.",
  waits: "The target cannot be observed at the start, so the observation begins later.",
  "dead-time": "The live time is a little below the run's length, but no live fraction was given.",
  sunlight: "The Sun is too high for some of the time.",
  moonlight: "The Moon is up, and the templates do not follow it.",
  "flux-assumed": "No flux was given, so the Crab's was taken.",

  // Lists, runs and event files.
  "text-encoding": "A file is not UTF-8, so its encoding was guessed.",
  "input-ignored": "A column, row, keyword or table was not used.",
  "input-assumed": "The input does not state something, such as a unit or a dead time, so it was assumed.",
  "input-implausible": "A value was used, although it looks like a mistake.",
  "time-doubtful": "Stated times disagree, or their scale or zone was assumed.",
  "pointing-doubtful": "Stated pointings disagree, or the track could not be followed.",
  "events-mismatch": "The events, or their own IRFs, do not fit the grid's analysis or cannot be compared with it.",
  "unusual-offset": "The source is not at a usual wobble offset from the pointing.",
  "no-link": "The run has too many good time intervals for a link to its IRFs.",
  "mixed-thresholds": "The runs of a group differ much in their energy thresholds.",
  "group-conflict": "The IRFs of a group's runs cannot be averaged.",

  // Templates from simulated events.
  "few-events": "Some bins have too few simulated events.",
  "events-lost": "Simulated events are unusable, or lie outside the bins or the stated simulation.",
} as const;

/** What is certain and leaves the answer right. */
export const NOTE_CODES = {
  converted: "A table was written in another convention, which is known, and was converted.",
  "manifest-inferred": "The grid has no manifest, so its axes were read from headers and file names.",
  "folder-hidden": "An upload has replaced a hand-made folder of the same name.",
} as const;
