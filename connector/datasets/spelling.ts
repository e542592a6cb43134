/** Removes what differs between two typings of a label: case, spacing, typography, a full stop. */
export function foldLabel(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\p{Cf}/gu, "")
    .replace(/[\p{Pd}−]/gu, "-")
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/[\s_]+/g, " ")
    .replace(/ ?- ?/g, "-")
    .trim()
    .replace(/(?<=\p{L})\.$/u, "");
}

/** For keys and column names: `gridSize`, `grid_size` and `Grid Size` are one. */
export function foldKey(text: string): string {
  return foldLabel(text).replace(/[ -]/g, "");
}

/** A number with a decimal point or comma, and perhaps an exponent or a percent sign. */
export function parseDecimal(text: string): number | undefined {
  if (/^\d{1,15}(\.\d+)?$/.test(text)) return Number(text);
  const match = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:e([+-]?\d+))?\s*(%?)$/i.exec(
    text.normalize("NFKC").trim().replace("−", "-"),
  );
  if (!match) return undefined;
  const [, digits = "", exponent = "0", percent] = match;
  // Shifting the exponent, unlike dividing, reads 99.9% as exactly 0.999.
  const value = Number(`${digits.replace(",", ".")}e${Number(exponent) - (percent ? 2 : 0)}`);
  return Number.isFinite(value) ? value : undefined;
}

/** `1,000` and `1.000` are a thousand in one country and one in the next. */
export function mayGroupThousands(text: string): boolean {
  return /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text.trim());
}

/** Removes thousands separators where the decimal mark or a second separator shows what they are. */
export function withoutGrouping(text: string): string {
  const match = /^[+-]?[1-9]\d{0,2}([.,'\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/.exec(text);
  return match?.[1] && !mayGroupThousands(text) ? text.replaceAll(match[1], "") : text;
}

/** Spreadsheets turn `01` into `1`, and data frames turn `1` into `1.0`. */
function foldNumber(text: string): string | undefined {
  if (!/^-?\d{1,12}([.,]\d{1,3})?$/.test(text) || mayGroupThousands(text)) return undefined;
  return String(parseDecimal(text));
}

/** Gives the labels that a text may stand for. Only the closest kind of match is returned. */
export function labelMatcher(labels: readonly string[]): (text: string) => readonly string[] {
  const indexes = [(text: string): string => text, foldLabel, foldNumber].map((fold) => {
    const index = new Map<string | undefined, string[]>();
    for (const label of labels) index.set(fold(label), [...(index.get(fold(label)) ?? []), label]);
    index.delete(undefined);
    return { fold, index };
  });
  return (text) => {
    for (const { fold, index } of indexes) {
      const found = index.get(fold(text));
      if (found) return found;
    }
    return [];
  };
}

/** A piece of a text keeps the whole of it in memory. This gives a copy that does not. */
export function detached(piece: string): string {
  return piece.length < 13 ? piece : Buffer.from(piece).toString();
}
