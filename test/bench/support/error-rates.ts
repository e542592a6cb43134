import { percent, target } from "./tables.ts";

/** Met unless the share is more than two standard errors above 5%. */
export function withinFivePercent(share, count) {
  return target(percent(share), share <= 0.05 + 2 * Math.sqrt((0.05 * 0.95) / count));
}
