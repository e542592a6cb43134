// The plugin imports this, so it imports nothing.

/** A task's `data.plugin`. The config does not read it. */
export interface PluginData {
  /** Of the picture. On screen its tiles are laid out afresh. */
  readonly columns: number;
  readonly rows: number;
  readonly tiles: number;
  /** Followed by a tile's number, from 1, it is the address of that image at a larger size. */
  readonly tileUrl?: string;
  /** Whether that shows a box beside its scene, and so is wide. */
  readonly hasScenes?: boolean;
  /** The values that the question names, where the audit describes them or gives examples. */
  readonly guide: readonly GuideEntry[];
}

export interface GuideEntry {
  readonly attribute: string;
  readonly value: string;
  readonly description?: string;
  /** Addresses of pictures. */
  readonly examples: readonly string[];
}
