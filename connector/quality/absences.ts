import type { EngineSettings } from "../engine/settings.ts";

/** The images that turned out not to be there to ask about. */
export class Absences {
  /** Copies and corrupt files: no longer part of the dataset. */
  readonly leftOut = new Set<string>();
  /** Out of reach for now: still part of the dataset. */
  readonly postponed = new Set<string>();

  applyTo(settings: EngineSettings): EngineSettings {
    if (this.leftOut.size === 0) return settings;
    return {
      ...settings,
      images: settings.images.filter((image) => !this.leftOut.has(image)),
      examples: settings.examples?.filter(({ id }) => !this.leftOut.has(id)),
    };
  }
}
