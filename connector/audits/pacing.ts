export interface Pacing {
  /** After this long without an answer, a labeler counts as gone and their task as abandoned. */
  readonly idleMs: number;
  /** Tasks kept ready while nobody is at work: this many people can start at the same moment. */
  readonly starters: number;
  /** Between polls, while no webhook is known to arrive. */
  readonly pollMs: number;
}

export const DEFAULT_PACING: Pacing = { idleMs: 120_000, starters: 4, pollMs: 1000 };

/** Label Studio gives a webhook one second, and the labeler waits for as long as we take. */
export const REPLY_WITHIN_MS = 800;

const LONGEST_OUTAGE_DELAY_MS = 10_000;

/** The pause before another try, after this many failures in a row. */
export function outageDelay(failures: number): number {
  return Math.min(500 * 2 ** failures, LONGEST_OUTAGE_DELAY_MS) * (0.75 + Math.random() / 2);
}
