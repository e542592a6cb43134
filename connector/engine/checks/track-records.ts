import type { Statement } from "../beliefs.ts";
import { isWithin, overlaps } from "../cell-space.ts";
import { getOrCreate } from "../collections.ts";
import type { Rank } from "../image-order.ts";
import type { PickQuestion } from "../questions.ts";
import { controlsIn } from "./confirmations.ts";
import { type LookHistory, REFEREE } from "./look-history.ts";
import type { Viewers } from "./viewers.ts";

/** How one labeler's looks compare with what the others said. */
export class TrackRecord {
  answers = 0;
  tiles = 0;
  /** Some of those were chosen by a ranker, and so are richer than others. */
  hasRanked = false;
  /** Looks at examples, ruled members, and images that most others, and two at least, picked. */
  knownMatches = 0;
  misses = 0;
  /** Clicks that another person or a ruling shared. */
  rightPicks = 0;
  /** Clicks that nobody did, and that two others, a ruling or their own next look refuted. */
  falsePicks = 0;

  /** One look at an image that is known to match. */
  addKnown(wasClicked: boolean, times = 1): void {
    this.knownMatches += times;
    if (wasClicked) this.rightPicks += times;
    else this.misses += times;
  }

  addControls(question: PickQuestion, picked: readonly number[]): void {
    const { caught, overlooked } = controlsIn(question, picked);
    this.addKnown(true, caught);
    this.addKnown(false, overlooked);
  }

  /** One look, beside the rest of the image's history. `times` of -1 takes it out again. */
  addLook(history: LookHistory, look: Omit<Statement, "id">, times = 1): void {
    const { confirmed, views } = history;
    const wasClicked = look.kind !== "passed";
    const others = views.filter((_, seat) => seat !== look.seat);
    const yes = others.filter(({ clicked }) => isWithin(clicked, look.cells)).length;
    const no = others.filter(({ open }) => !overlaps(open, look.cells)).length;
    const isOut = !overlaps(confirmed, look.cells);
    if (isWithin(confirmed, look.cells) || (!isOut && yes >= 2 && yes > no)) {
      // Leaving a tile alone shows no attention; the controls beside it do.
      if (look.kind === "kept") this.rightPicks += times;
      else this.addKnown(wasClicked, times);
    } else if (wasClicked) {
      const isTakenBack = !overlaps(views[look.seat]?.open ?? look.cells, look.cells);
      if (yes > 0) this.rightPicks += times;
      else if (isOut || no >= 2 || isTakenBack) this.falsePicks += times;
    }
  }
}

/** Everyone's record. Only a first look counts: repeating an opinion is no further mistake. */
export class TrackRecords {
  readonly #viewers: Viewers;
  readonly #records = new Map<string, TrackRecord>();
  /** For each image that has changed: the history that the records hold, and the one it has. */
  readonly #changed = new Map<Rank, { from: LookHistory; to: LookHistory }>();

  constructor(viewers: Viewers) {
    this.#viewers = viewers;
  }

  /** Up to date only in `answers` and `tiles`. */
  of(labeler: string): TrackRecord {
    return getOrCreate(this.#records, labeler, () => new TrackRecord());
  }

  all(): ReadonlyMap<string, TrackRecord> {
    for (const [rank, { from, to }] of this.#changed) {
      this.#add(rank, from, -1);
      this.#add(rank, to, 1);
    }
    this.#changed.clear();
    return this.#records;
  }

  follow(rank: Rank, from: LookHistory, to: LookHistory): void {
    if (!saysAnything(from) && !saysAnything(to)) return;
    this.#changed.set(rank, { from: this.#changed.get(rank)?.from ?? from, to });
  }

  #add(rank: Rank, history: LookHistory, times: number): void {
    if (!saysAnything(history)) return;
    const names = this.#viewers.of(rank);
    history.looks.forEach((look, position, looks) => {
      const first = looks.findIndex(
        ({ seat, cells }) => seat === look.seat && cells === look.cells,
      );
      if (look.seat !== REFEREE && first === position)
        this.of(names[look.seat] ?? "").addLook(history, look, times);
    });
  }
}

function saysAnything({ clicks, confirmed, space }: LookHistory): boolean {
  return clicks > 0 || confirmed !== space.all;
}
