import { mean } from "../../support/populations.ts";

export const number = (value, digits = 0) =>
  value.toLocaleString("en-US", { maximumFractionDigits: digits });

export const percent = (share) => `${number(100 * share, 1)}%`;

export const tasks = (results) => number(mean(results), mean(results) < 100 ? 1 : 0);

/** Means of tasks, images shown and clicks. */
export const effort = (results) =>
  `**${tasks(results)}** / ${number(mean(results, "imagesShown"))} / ${number(mean(results, "clicks"))}`;

export const change = (value, from) =>
  `${value < from ? "−" : "+"}${percent(Math.abs(value / from - 1))}`;

export const target = (text, isMet) => `${text}: ${isMet ? "met" : "**missed**"}`;

export const atMost = (value, limit) => target(`≤ ${number(limit, 1)}`, value <= limit);

export function table(titles, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  return [line(titles), `|${"---|".repeat(titles.length)}`, ...rows.map(line)].join("\n");
}

export const section = (title, ...blocks) => [`## ${title}`, ...blocks].join("\n\n");
