/** What the pool tells a running job, through a cell of shared memory that its checkpoints read. The job sets `trialBegun`. */
export const JOB_STATES = { run: 0, trial: 1, stop: 2, trialBegun: 3 } as const;

/** How long a job on the spare lane may take. Past that it is stopped, and starts anew when its turn comes. */
export const TRIAL_MS = 250;
