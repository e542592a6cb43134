export function formatNumber(value: number, fractionDigits = 0): string {
  return value.toLocaleString("en-US", { maximumFractionDigits: fractionDigits });
}

export function formatCount(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatRange(low: number, high: number): string {
  return low === high ? formatNumber(low) : `${formatNumber(low)} to ${formatNumber(high)}`;
}

export function formatPercent(share: number): string {
  // 99.95% confidence must not read as 100%.
  return `${formatNumber(100 * share, share > 0.99 ? 3 : 1)}%`;
}

/** Aligned columns. Control characters in a name must not reach the terminal. */
export function textTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, " ")));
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
