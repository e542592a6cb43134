export function formatNumber(value: number, fractionDigits = 0): string {
  return value.toLocaleString("en-US", { maximumFractionDigits: fractionDigits });
}

export function formatCount(count: number, noun: string): string {
  return `${formatNumber(count)} ${plural(noun, count)}`;
}

export function plural(noun: string, count?: number): string {
  return count === 1 ? noun : noun + (/[xs]$/.test(noun) ? "es" : "s");
}

export function formatRange(low: number, high: number): string {
  return low === high ? formatNumber(low) : `${formatNumber(low)} to ${formatNumber(high)}`;
}

export function formatPercent(share: number): string {
  // 99.95% confidence must not read as 100%, nor its risk as 0%.
  return `${formatNumber(100 * share, share > 0.99 || share < 0.01 ? 3 : 1)}%`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 59.5) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${formatNumber(Math.floor(minutes / 60))} h${minutes % 60 > 0 ? ` ${minutes % 60} min` : ""}`;
}

/** Minutes stop meaning anything in long work. */
export function formatHours(hours: number): string {
  return hours < 10 ? formatDuration(hours * 3600) : `${formatNumber(hours)} h`;
}

/** "18% of", "about the same as" or "1.4 times": to be followed by what is compared with. */
export function describeShare(hours: number, ofHours: number): string {
  const ratio = hours / ofHours;
  if (ratio >= 1.05) return `${formatNumber(ratio, 1)} times`;
  if (!(ratio < 0.95)) return "about the same as";
  return ratio > 0 && ratio < 0.01 ? "under 1% of" : `${formatNumber(100 * ratio)}% of`;
}

/** Control characters in a name must not reach a terminal, or break a line of Markdown. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** Aligned columns. */
export function textTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(oneLine));
  const widths = (cells[0] ?? []).map((_, column) =>
    Math.max(...cells.map((row) => row[column]?.length ?? 0)),
  );
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** From an ISO time, in UTC, so that a report reads the same wherever it is made. */
export function formatDate(time: string): string {
  return time.slice(0, 10);
}
