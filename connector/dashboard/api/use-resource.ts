import { useEffect, useState } from "preact/hooks";
import type { Problem } from "../../http/api/schemas/audit.ts";
import { problemOf, request } from "./client.ts";

const GIVE_UP_MS = 20_000;
const HIDDEN_SLOWDOWN = 5;

export interface Resource<Data> {
  /** The last good reply, also while there is a problem. */
  readonly data: Data | undefined;
  readonly problem: Problem | undefined;
  reload(): void;
}

/** Keeps what is at `path` up to date, and tries again by itself after a failure. */
export function useResource<Data>(path: string, everyMs: number): Resource<Data> {
  const [state, setState] = useState<{ data?: Data; problem?: Problem }>({});
  const [reloads, setReloads] = useState(0);
  const reload = (): void => setReloads((count) => count + 1);

  useEffect(() => {
    const stop = new AbortController();
    let timer: number | undefined;
    let tag: string | null = null;
    async function poll(): Promise<void> {
      let isGone = false;
      try {
        const signal = AbortSignal.any([stop.signal, AbortSignal.timeout(GIVE_UP_MS)]);
        const response = await request(path, { signal, unless: tag });
        if (response.status !== 304) setState({ data: await response.json() });
        tag = response.headers.get("ETag");
      } catch (error) {
        const problem = problemOf(error);
        if (!stop.signal.aborted) setState(({ data }) => ({ data, problem }));
        isGone = problem.code === "unknown-audit";
        tag = null;
      }
      if (stop.signal.aborted || isGone) return;
      timer = setTimeout(poll, everyMs * (document.hidden ? HIDDEN_SLOWDOWN : 1));
    }
    void poll();
    document.addEventListener("visibilitychange", reload, { signal: stop.signal });
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [path, everyMs, reloads]);

  return { data: state.data, problem: state.problem, reload };
}
