import pLimit from "p-limit";
import { pause } from "../retry.ts";

/** The hosted service allows a token 10 requests a second, 500 a minute, and 1 import a second. */
const REQUEST_GAP_MS = 125;
const IMPORT_GAP_MS = 1100;
const HOSTED = /^app\.(humansignal|heartex)\.com$/;
const IMPORT_PATH = /^\/api\/projects\/\d+\/import(\/|$)/;

/** By address and token, since all the audits of a process draw on one allowance. */
const paces = new Map<string, Pace>();

export function paceOf(url: string, token: string): Pace {
  const key = `${url} ${token}`;
  const pace = paces.get(key) ?? new Pace(HOSTED.test(new URL(url).hostname));
  paces.set(key, pace);
  return pace;
}

/** Keeps within the hosted service's limits: there always, and elsewhere after a first 429. */
export class Pace {
  readonly #requests = new Lane(REQUEST_GAP_MS);
  readonly #imports = new Lane(IMPORT_GAP_MS);
  #isLimited: boolean;

  constructor(isLimited: boolean) {
    this.#isLimited = isLimited;
  }

  /** Resolves when a request may go, or false if not before the deadline or the signal. */
  async turn(path: string, deadline: number, signal?: AbortSignal): Promise<boolean> {
    if (!this.#isLimited || signal?.aborted) return true;
    const join = (): Promise<boolean> => this.#requests.pass(deadline, signal);
    // An import joins the other requests only at its time, so that they do not wait behind it.
    return IMPORT_PATH.test(path) ? this.#imports.pass(deadline, signal, join) : join();
  }

  /** After a 429. Every request of this kind waits, not only the one that was turned away. */
  holdOff(path: string, ms: number): void {
    this.#isLimited = true;
    (IMPORT_PATH.test(path) ? this.#imports : this.#requests).closeFor(ms);
  }
}

/** Lets requests go in order of arrival, a gap apart. */
class Lane {
  readonly #gapMs: number;
  readonly #inTurn = pLimit(1);
  #opensAt = 0;

  constructor(gapMs: number) {
    this.#gapMs = gapMs;
  }

  pass(deadline: number, signal?: AbortSignal, next?: () => Promise<boolean>): Promise<boolean> {
    const passing = this.#inTurn(async () => {
      while (performance.now() < this.#opensAt) {
        if (this.#opensAt > deadline || signal?.aborted) return false;
        await pause(Math.ceil(this.#opensAt - performance.now()), signal);
      }
      if (next && !(await next())) return false;
      this.closeFor(this.#gapMs);
      return true;
    });
    // An audit that is stopping does not wait behind the requests of others.
    return new Promise((resolve) => {
      const leave = (): void => resolve(false);
      signal?.addEventListener("abort", leave);
      void passing.then(resolve).finally(() => signal?.removeEventListener("abort", leave));
    });
  }

  closeFor(ms: number): void {
    this.#opensAt = Math.max(this.#opensAt, performance.now() + ms);
  }
}
