import type { Labels } from "../engine/questions.ts";

const AIDS = { "1f9bc": "wheelchair", "1f9bd": "wheelchair", "1f9af": "white cane" };
const TONES = {
  "1f3fb": "light",
  "1f3fc": "light",
  "1f3fd": "medium",
  "1f3fe": "dark",
  "1f3ff": "dark",
};

/** What a picture shows, by the Unicode code points in its name. Only simulated labelers ask. */
export function emojiLabels(image: string): Labels {
  const pickFrom = (values: Record<string, string>): string | undefined =>
    Object.entries(values).find(([codePoint]) => image.includes(codePoint))?.[1];
  return { "mobility aid": pickFrom(AIDS) ?? "no aid", "skin tone": pickFrom(TONES) ?? null };
}
