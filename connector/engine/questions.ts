/** A group: a value for some attributes, the others left open. `{}` is every image. */
export type Pattern = Readonly<Record<string, string>>;

/** One image's values. An attribute that is null or missing has no value. */
export type Labels = Readonly<Record<string, string | null>>;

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
}

/** "Does at least one image match?" */
export interface AnyQuestion extends GridQuestion {
  readonly kind: "any";
}

/** "What are this image's values?" */
export interface PointQuestion {
  readonly kind: "point";
  readonly images: readonly [string];
}

export type Question = PickQuestion | AnyQuestion | PointQuestion;

export type Answer =
  /** Zero-based tile positions, ascending. Empty is an explicit "none". */
  | { readonly kind: "pick"; readonly picked: readonly number[] }
  | { readonly kind: "any"; readonly yes: boolean }
  /** Null stands for "can't tell". */
  | { readonly kind: "point"; readonly values: Labels };
