/** Milliseconds since the epoch as of this process's start, unmoved when the clock is set later. */
export function steadyNow(): number {
  return Math.floor(performance.timeOrigin + performance.now());
}
