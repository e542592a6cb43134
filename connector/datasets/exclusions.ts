import picomatch from "picomatch";
import { UserError } from "../errors.ts";
import { formatCount } from "../format.ts";
import type { Omission } from "../model/omission.ts";
import { quote } from "../phrases.ts";
import { Names } from "./names.ts";

interface Rule {
  readonly pattern: string;
  readonly expression: RegExp;
  readonly images: Names;
  readonly others: Names;
}

/** Applies `dataset.exclude`, and keeps a record of what it left out. */
export class Exclusions {
  /** The ids of all images that were left out. */
  readonly images: string[] = [];
  readonly #rules: readonly Rule[];
  readonly #wrapping: RegExp;

  /** Patterns also fit what is left of an id without its `wrapping`, such as its archive's path. */
  constructor(patterns: readonly string[] = [], wrapping = /^.*?\.(zip|tar|parquet)\//is) {
    this.#wrapping = wrapping;
    this.#rules = patterns.map((pattern) => ({
      pattern,
      expression: expressionFor(pattern),
      images: new Names(),
      others: new Names(),
    }));
  }

  get isEmpty(): boolean {
    return this.#rules.length === 0;
  }

  matches(id: string): boolean {
    return this.#ruleFor(id) !== undefined;
  }

  /** Whether it is left out, which is then on record. */
  take(id: string, kind: "images" | "others"): boolean {
    const rule = this.#ruleFor(id);
    rule?.[kind].add(id);
    if (rule && kind === "images") this.images.push(id);
    return rule !== undefined;
  }

  get omissions(): Omission[] {
    return this.#rules.flatMap(({ pattern, images, others }) => {
      const parts = [
        images.count > 0 && `${formatCount(images.count, "image")} (${images.describe()})`,
        others.count > 0 && `${formatCount(others.count, "other item")} (${others.describe()})`,
      ].filter(Boolean);
      if (parts.length === 0) return [];
      return {
        kind: "excluded",
        text: `Excluded by the pattern ${quote(pattern)}: ${parts.join(", and ")}.`,
        count: images.count + others.count,
        names: [...images.names, ...others.names],
      };
    });
  }

  /** Those that fit nothing, not even what an earlier pattern took. */
  get idlePatterns(): string[] {
    const taken = this.omissions.flatMap(({ names }) => names);
    return this.#rules
      .filter(({ expression }) => !taken.some((id) => expression.test(id.normalize("NFC"))))
      .filter(({ images, others }) => images.count + others.count === 0)
      .map(({ pattern }) => pattern);
  }

  /** For a source that is left without images. */
  refuseIfAny(source: string): void {
    const [first] = this.omissions;
    if (!first) return;
    throw new UserError(
      "empty-dataset",
      `No image of ${source} is left after dataset.exclude. ${first.text}`,
      "Narrow or remove its patterns.",
    );
  }

  #ruleFor(id: string): Rule | undefined {
    if (this.isEmpty) return undefined;
    const name = id.normalize("NFC");
    const inner = name.replace(this.#wrapping, "");
    return this.#rules.find(({ expression }) => expression.test(name) || expression.test(inner));
  }
}

/** A pattern that fits this path, whatever characters it has. */
export function asPattern(path: string): string {
  return path.replace(/[*[\]{}\\"]|^!/g, "?");
}

/** As in .gitignore: a bare name fits at any depth, and a folder takes all that is below it. */
function expressionFor(pattern: string): RegExp {
  const path = pattern.normalize("NFC").replaceAll("\\", "/").replace(/\/+$/, "");
  const glob = (path.includes("/") ? path.replace(/^\.\//, "") : `**/${path}`).replace(
    /[()|+"!]/g,
    "\\$&",
  );
  // The ids of a manifest may be absolute paths, so a leading slash has both readings.
  const globs = [glob, glob.replace(/^\//, "")].filter(Boolean);
  const sources = [...new Set(globs)]
    .flatMap((each) => [each, `${each}/**`])
    .map((each) => picomatch.makeRe(each, { dot: true, noextglob: true, windows: false }).source);
  return new RegExp(sources.join("|") || "$^", "s");
}
