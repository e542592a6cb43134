const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export type StopSignal = (typeof STOP_SIGNALS)[number];

/** The first signal calls `stop`; a second ends the process at once. Returns a way to undo this. */
export function onStopSignal(stop: (signal: StopSignal) => void): () => void {
  const release = (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, handle);
  };
  const handle = (signal: StopSignal): void => {
    release();
    stop(signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, handle);
  return release;
}
