import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

const MINUTE = 60_000;
const UNITS = [
  ["day", 24 * 60 * MINUTE],
  ["hour", 60 * MINUTE],
  ["minute", MINUTE],
] as const;

export function TimeAgo({ time }: { time: string }): VNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), MINUTE / 2);
    return () => clearInterval(timer);
  }, []);
  const passed = now - Date.parse(time);
  const unit = UNITS.find(([, length]) => passed >= length);
  const format = new Intl.RelativeTimeFormat("en");
  return (
    <time dateTime={time} title={new Date(time).toLocaleString()}>
      {unit ? format.format(-Math.floor(passed / unit[1]), unit[0]) : "just now"}
    </time>
  );
}
