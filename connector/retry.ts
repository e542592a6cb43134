// The one retry policy. The labeling page uses it too, so it needs nothing of Node's.

const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 10_000;

interface BackOffOptions {
  /** Ends a pause at once. */
  readonly signal?: AbortSignal | undefined;
  readonly longestMs?: number;
}

interface RetryOptions<Passing> extends BackOffOptions {
  /** Whether another try may end otherwise. */
  readonly mayPass: (error: unknown) => error is Passing;
  /** Default: no limit. */
  readonly tries?: number;
  /** Called before each pause, with the number of failures so far. */
  readonly onFailure?: (error: Passing, failures: number) => void;
}

/** Fails with the last error once that is lasting, the tries are spent or the signal aborts. */
export async function retry<T, Passing>(
  attempt: () => Promise<T>,
  options: RetryOptions<Passing>,
): Promise<T> {
  const { mayPass, tries = Number.POSITIVE_INFINITY, onFailure, signal } = options;
  for (let failures = 1; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (failures >= tries || signal?.aborted || !mayPass(error)) throw error;
      onFailure?.(error, failures);
      await backOff(failures, options);
      if (signal?.aborted) throw error;
    }
  }
}

/** The pause after this many failures in a row. It doubles, and chance keeps replicas out of step. */
export function backOff(failures: number, options: BackOffOptions = {}): Promise<void> {
  const { signal, longestMs = LONGEST_DELAY_MS } = options;
  const most = Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), longestMs);
  return pause(most * (0.5 + Math.random() / 2), signal);
}

/** Resolves early, and does not fail, when the signal aborts. */
export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    if (signal?.aborted) end();
    else signal?.addEventListener("abort", end);
  });
}

/** The wait that a Retry-After header asks for, in seconds or as a date. */
export function retryAfterMs(header: unknown): number | undefined {
  if (typeof header !== "string") return undefined;
  const isSeconds = /^\s*-?[\d.]+\s*$/.test(header);
  const ms = isSeconds ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isFinite(ms) ? Math.max(0, ms) : undefined;
}
