/** A command sets `process.exitCode` to one of these. It never calls `process.exit`, which would cut its output short. */
export const EXIT = { ok: 0, defect: 1, badInput: 2, notSecure: 3, interrupted: 130 } as const;
