import type { Cells } from "../cell-space.ts";
import { getOrCreate } from "../collections.ts";
import type { Evidence } from "../evidence.ts";
import type { Rank } from "../image-order.ts";
import { type Labels, valueIn } from "../questions.ts";

/** The images of which the model predicts the same. */
export interface Stratum {
  /** Where the model puts them. An attribute that it says nothing of is left open. */
  readonly cells: Cells;
  /** The model's surest first; shuffled where it gives no scores. */
  readonly images: readonly Rank[];
}

/** Ties are broken by a shuffle of their own: the bounds need a choice that ignores the sweeps' keys. */
const TIE_BREAKING_SWEEP = 0;

export function stratify({ settings, space, order }: Evidence): Stratum[] {
  const { predictions } = settings;
  if (!predictions || predictions.size === 0) return [];
  const cellsByLabels = new Map<Labels | undefined, Cells>();
  const strata = new Map<Cells, Rank[]>();
  const sureness = new Float64Array(order.size).fill(1);
  for (let rank = 0; rank < order.size; rank++) {
    const prediction = predictions.get(order.idOf(rank));
    const values = prediction?.values ?? {};
    const cells = getOrCreate(cellsByLabels, prediction?.values, () => {
      const stated = space.axes.filter(({ name }) => valueIn(values, name) !== null);
      return space.labelledAs(
        Object.fromEntries(stated.map(({ name }) => [name, values[name] ?? null])),
      );
    });
    getOrCreate(strata, cells, () => []).push(rank);
    const scores = prediction?.scores;
    if (!scores) continue;
    sureness[rank] = space.axes.reduce(
      (product, { name }) => product * (Object.hasOwn(scores, name) ? (scores[name] ?? 1) : 1),
      1,
    );
  }
  const ties = sureness.map((_, rank) => order.keyOf(rank, TIE_BREAKING_SWEEP));
  return [...strata].map(([cells, images]) => ({
    cells,
    images: images.sort(
      (a, b) => (sureness[b] ?? 1) - (sureness[a] ?? 1) || (ties[a] ?? 0) - (ties[b] ?? 0),
    ),
  }));
}
