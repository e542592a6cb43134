/** Where the audited images are not simply all that the dataset holds. Plain JSON. */
export interface Omission {
  /**
   * `unread`: it may hold images, and no bound allows for them. `derived`: audited, though it looks
   * like masks or thumbnails. `excluded`: left out as the audit file asks. `unpacked`: entries of
   * an archive that are read from their copies beside it. `boxes`: objects that have no box to
   * audit, or a doubtful one. `mended`: boxes that are audited otherwise than their file has them.
   */
  readonly kind: "unread" | "derived" | "excluded" | "unpacked" | "boxes" | "mended";
  /** Whole sentences, with the way out if one is needed. */
  readonly text: string;
  readonly count: number;
  /** The first few, by their ids. */
  readonly names: readonly string[];
}

/** As the `code` of a report's limit. */
export const OMISSION_CODES: Readonly<Record<Omission["kind"], string>> = {
  unread: "unread-files",
  derived: "derived-images",
  excluded: "excluded-files",
  unpacked: "unpacked-archive",
  boxes: "doubtful-boxes",
  mended: "mended-boxes",
};

export function isUnread({ kind }: Omission): boolean {
  return kind === "unread";
}

export function isWarning({ kind }: Omission): boolean {
  return kind === "unread" || kind === "derived" || kind === "boxes";
}
