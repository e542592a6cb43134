import { LRUCache } from "lru-cache";
import pLimit from "p-limit";
import { pause } from "../retry.ts";

/** Tasks wait for their pictures, so after a longer wait an image is tried afresh instead. */
const LONGEST_WAIT_MS = 15_000;
/** If a refusal names no time. It doubles with each in a row. */
const FIRST_REST_MS = 1000;
const LONGEST_OWN_REST_MS = 60_000;
const LONGEST_REST_MS = 24 * 3600_000;
const LONGEST_GAP_MS = 2000;
/** A host's allowance is judged from its replies in this time. */
const MEMORY_MS = 10_000;
const SLOW_DOWN = 1.25;
/** With each reply, so that a passing refusal does not slow the rest of the audit. */
const SPEED_UP = 0.995;

const paces = new LRUCache<string, HostPace>({ max: 10_000 });

/** One for all the audits of this process, since the host counts them together. */
export function paceOf({ origin }: URL): HostPace {
  const pace = paces.get(origin) ?? new HostPace();
  paces.set(origin, pace);
  return pace;
}

/** Spaces the requests to one host. There is no gap until it refuses one. */
export class HostPace {
  readonly #inTurn = pLimit(1);
  #gapMs = 0;
  #lastSentAt = Number.NEGATIVE_INFINITY;
  #restUntil = 0;
  #refusalsInARow = 0;
  /** The times of the latest replies since the last rest. */
  #replies: number[] = [];

  /** Resolves when the next request may go. */
  turn(tooLong: (seconds: number) => Error): Promise<void> {
    return this.#inTurn(async () => {
      // A refusal may come in meanwhile.
      for (let ms = this.#waitMs(); ms > 0; ms = this.#waitMs()) {
        if (ms > LONGEST_WAIT_MS) throw tooLong(Math.ceil(ms / 1000));
        await pause(Math.ceil(ms));
      }
      this.#lastSentAt = performance.now();
    });
  }

  noteReply(): void {
    const now = performance.now();
    if (now >= this.#restUntil) this.#refusalsInARow = 0;
    this.#gapMs = this.#gapMs < 1 ? 0 : this.#gapMs * SPEED_UP;
    this.#replies.push(now);
    while ((this.#replies[0] ?? now) < now - MEMORY_MS) this.#replies.shift();
  }

  noteRefusal(askedMs: number | undefined): void {
    const now = performance.now();
    // Requests that were under way together are refused together, which is one refusal.
    const isNew = now >= this.#restUntil;
    if (isNew) this.#refusalsInARow++;
    const ownMs = Math.min(FIRST_REST_MS * 2 ** (this.#refusalsInARow - 1), LONGEST_OWN_REST_MS);
    const restMs = askedMs ? Math.min(askedMs, LONGEST_REST_MS) : ownMs;
    this.#restUntil = Math.max(this.#restUntil, now + restMs);
    if (!isNew) return;
    const replies = this.#replies.filter((at) => at >= now - MEMORY_MS);
    const [first] = replies;
    const allowedGap = first === undefined ? 0 : (now + restMs - first) / replies.length;
    this.#gapMs = Math.min(Math.max(this.#gapMs * SLOW_DOWN, allowedGap), LONGEST_GAP_MS);
    this.#replies = [];
  }

  #waitMs(): number {
    return Math.max(this.#restUntil, this.#lastSentAt + this.#gapMs) - performance.now();
  }
}
