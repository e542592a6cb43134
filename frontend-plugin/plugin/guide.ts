import type { GuideEntry } from "../../label-config/plugin-data.ts";
import { element, place } from "./dom.ts";
import type { Magnifier } from "./magnifier.ts";
import type { TaskView } from "./task-view.ts";

/** Beside a grid's question there is room for about this many. */
const EXAMPLES_IN_BANNER = 6;

/**
 * Shows what the audit means by the values asked about. A grid's question already has their
 * descriptions, so there it adds only the examples.
 */
export function addGuide(view: TaskView, magnifier: Magnifier, signal: AbortSignal): void {
  const isPoint = view.kind === "point";
  const entries = view.data.guide.filter(({ examples }) => isPoint || examples.length > 0);
  if (entries.length === 0) return;
  const each = isPoint ? undefined : Math.max(1, Math.floor(EXAMPLES_IN_BANNER / entries.length));

  const figure = ({ attribute, value, description, examples }: GuideEntry): HTMLElement => {
    const pictures = examples.slice(0, each).map((url) => {
      const picture = element("img", "");
      picture.alt = `Example of ${attribute}: ${value}`;
      picture.addEventListener("error", () => picture.remove());
      picture.addEventListener("pointerenter", () => magnifier.showExample(picture));
      picture.addEventListener("pointerleave", () => magnifier.close());
      picture.src = url;
      return picture;
    });
    const name = element("b", "", value);
    const words = isPoint
      ? [`${attribute}: `, name, element("div", "", description ?? "")]
      : [element("div", "", pictures.length > 1 ? "Examples of" : "Example of"), name];
    return element("figure", "", element("figcaption", "", ...words), ...pictures);
  };

  const guide = element("div", "coverage-guide", ...entries.map(figure));
  place(view.find(isPoint ? ".coverage-answers" : ".coverage-prompt"), guide, signal);
}
