import type { Question } from "../connector/engine/questions.ts";
import { isBox } from "../connector/imaging/box.ts";
import { gridLayout } from "../connector/imaging/grid-layout.ts";
import type { Attribute, AttributeValue } from "../connector/model/audit.ts";
import type { PluginData } from "./plugin-data.ts";
import { shownAttributes } from "./shown-attributes.ts";

const MOST_EXAMPLES = 3;

export interface NamedValue extends AttributeValue {
  readonly attribute: string;
}

/** The values that a question asks about, or offers. */
export function namedValues(question: Question, attributes: readonly Attribute[]): NamedValue[] {
  const shown = question.kind === "point" ? shownAttributes(question, attributes) : attributes;
  return shown.flatMap(({ name, values }) =>
    values
      .filter(
        ({ value }) =>
          question.kind === "point" || question.target.some((pattern) => pattern[name] === value),
      )
      .map((value) => ({ ...value, attribute: name })),
  );
}

/**
 * The paths of the examples that labelers may be shown: the first half of each value's. The rest
 * stay unseen, for planting in grids and for the qualification test.
 */
export function shownExamples(attributes: readonly Attribute[]): string[] {
  return [...new Set(attributes.flatMap(({ values }) => values.flatMap(firstExamples)))];
}

export function pluginData(
  question: Question,
  attributes: readonly Attribute[],
  closeUpsUrl: string | undefined,
): PluginData {
  const tiles = question.images.length;
  const { columns, rows } = gridLayout(tiles);
  const paths = shownExamples(attributes);
  const guide = namedValues(question, attributes)
    .map((named) => ({
      ...named,
      examples: (closeUpsUrl ? firstExamples(named) : []).map(
        (path) => `${closeUpsUrl}/examples/${paths.indexOf(path) + 1}`,
      ),
    }))
    .filter(({ description, examples }) => description || examples.length > 0);
  const tileUrl = closeUpsUrl && `${closeUpsUrl}/tiles/`;
  const hasScenes = Boolean(tileUrl) && question.images.some(isBox);
  return { columns, rows, tiles, tileUrl, ...(hasScenes && { hasScenes }), guide };
}

export function firstExamples({ examples }: AttributeValue): string[] {
  return examples.slice(0, Math.min(MOST_EXAMPLES, Math.ceil(examples.length / 2)));
}
