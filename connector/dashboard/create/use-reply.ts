import { useEffect, useState } from "preact/hooks";
import type { Problem } from "../../http/api/schemas/audit.ts";
import { problemOf, requestJson } from "../api/client.ts";

const TYPING_PAUSE_MS = 600;

export interface Reply<Data> {
  /** While `isPending`, that of an earlier body. */
  readonly data: Data | undefined;
  readonly problem: Problem | undefined;
  readonly isPending: boolean;
  retry(): void;
}

/** Posts `body` whenever it has changed and the typing has paused. Undefined posts nothing. */
export function useReply<Data>(path: string, body: object | undefined): Reply<Data> {
  const [tries, setTries] = useState(0);
  const key = body && `${tries}:${JSON.stringify(body)}`;
  const [state, setState] = useState<{ key?: string; data?: Data; problem?: Problem }>({});
  useEffect(() => {
    if (key === undefined) return;
    const stop = new AbortController();
    const timer = setTimeout(async () => {
      try {
        const data = await requestJson<Data>(path, { method: "POST", body, signal: stop.signal });
        setState({ key, data });
      } catch (error) {
        if (!stop.signal.aborted) setState({ key, problem: problemOf(error) });
      }
    }, TYPING_PAUSE_MS);
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [path, key]);
  const isPending = key === undefined || state.key !== key;
  return {
    data: state.data,
    problem: isPending ? undefined : state.problem,
    isPending,
    retry: () => setTries(tries + 1),
  };
}
