import { useRef, useState } from "preact/hooks";
import type { Problem } from "../../http/api/schemas/audit.ts";
import { problemOf } from "./client.ts";

export interface Action {
  readonly busy: boolean;
  readonly problem: Problem | undefined;
  /** Does nothing while an earlier call is under way, so that a double click counts once. */
  run(work: () => Promise<unknown>): Promise<void>;
}

export function useAction(): Action {
  const [state, setState] = useState<{ busy: boolean; problem?: Problem }>({ busy: false });
  const isRunning = useRef(false);
  return {
    busy: state.busy,
    problem: state.problem,
    async run(work) {
      if (isRunning.current) return;
      isRunning.current = true;
      setState({ busy: true });
      const problem = await work().then(() => undefined, problemOf);
      isRunning.current = false;
      setState({ busy: false, problem });
    },
  };
}
