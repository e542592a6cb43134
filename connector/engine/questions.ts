/** A group: a value for some attributes, the others left open. `{}` is every image. */
export type Pattern = Readonly<Record<string, string>>;

/** One image's values. An attribute that is null or missing has no value. */
export type Labels = Readonly<Record<string, string | null>>;

/** Attribute names with their values, both in the user's order. */
export type Attributes = readonly { readonly name: string; readonly values: readonly string[] }[];

/** The most alternatives a question may list and still be read at a glance. */
export const MAX_ALTERNATIVES = 4;

interface GridQuestion {
  /** Image ids in tile order: left to right, then top to bottom. */
  readonly images: readonly string[];
  /** An image matches when it fits any one of these. */
  readonly target: readonly Pattern[];
  /** Asks about the images that do not match. */
  readonly reverse: boolean;
}

/** "Click every image that matches." */
export interface PickQuestion extends GridQuestion {
  readonly kind: "pick";
  /** A few disputed images, meant for a referee. A referee's answer to it is final. */
  readonly forReferee?: true;
  /** Tiles that only fill the grid. What is said of them is not evidence. */
  readonly decoys?: readonly number[];
  /**
   * With `reverse`: most tiles match, and the decoys are known not to. If the labeler catches those,
   * a tile that they leave is their word that it matches.
   */
  readonly confirms?: true;
  /** Tiles that a ranker chose, ahead of the random order. */
  readonly ranked?: readonly number[];
  /** Where picks are checked: those of them that are not clicked stay in the sweep, as if unseen. */
  readonly detour?: true;
}

/** "Does at least one image match?" */
export interface AnyQuestion extends GridQuestion {
  readonly kind: "any";
}

/** "What are this image's values?" */
export interface PointQuestion {
  readonly kind: "point";
  readonly images: readonly [string];
  /** The choices shown. "Can't tell" says nothing about a value that was added later. */
  readonly offered?: Attributes;
  /** As in a grid. */
  readonly ranked?: readonly [0];
}

export type Question = PickQuestion | AnyQuestion | PointQuestion;

export type Answer =
  /** Zero-based tile positions, ascending. Empty is an explicit "none". */
  | { readonly kind: "pick"; readonly picked: readonly number[] }
  | { readonly kind: "any"; readonly yes: boolean }
  /** Null stands for "can't tell". */
  | { readonly kind: "point"; readonly values: Labels };

/** The last word on whether one image is in one group. */
export interface Ruling {
  readonly image: string;
  readonly pattern: Pattern;
  readonly isMember: boolean;
}

/** An image that a verdict hinges on, and that labelers have not settled. */
export interface Dispute {
  readonly image: string;
  readonly pattern: Pattern;
  /** How many people put it in the group, and how many do not. */
  readonly yes: number;
  readonly no: number;
}

export function isForReferee(question: Question): question is PickQuestion & { forReferee: true } {
  return question.kind === "pick" && question.forReferee === true;
}

export function isConfirming(question: Question): question is PickQuestion & { confirms: true } {
  return question.kind === "pick" && question.confirms === true;
}

export function rankedTiles(question: Question): readonly number[] {
  return (question.kind === "any" ? undefined : question.ranked) ?? [];
}

export function valueIn(labels: Labels, attribute: string): string | null {
  return Object.hasOwn(labels, attribute) ? (labels[attribute] ?? null) : null;
}

export function fits(labels: Labels, pattern: Pattern): boolean {
  for (const attribute in pattern) {
    if (valueIn(labels, attribute) !== pattern[attribute]) return false;
  }
  return true;
}

export function isSamePattern(a: Pattern, b: Pattern): boolean {
  return fits(a, b) && fits(b, a);
}

/** Whether a careful labeler would click, or say yes to, an image with these values. */
export function isSought(labels: Labels, question: PickQuestion | AnyQuestion): boolean {
  return question.target.some((pattern) => fits(labels, pattern)) !== question.reverse;
}

/** Clicks needed to give an answer, leaving out Submit. */
export function clicksFor(answer: Answer): number {
  if (answer.kind === "pick") return Math.max(1, answer.picked.length);
  return answer.kind === "any" ? 1 : Object.keys(answer.values).length;
}
