import { element } from "./dom.ts";
import type { TaskView } from "./task-view.ts";

declare global {
  /** It outlives a run of the script. */
  var coverageLastQuestion: { picture: unknown; text: string; isNew: boolean } | undefined;
}

/** After many grids with one question, a labeler would go on answering that one. */
export function markNewQuestion(view: TaskView, signal: AbortSignal): void {
  const ask = view.find(".coverage-ask");
  const text = ask?.textContent;
  if (!ask || !text) return;
  const last = globalThis.coverageLastQuestion;
  if (last?.picture !== view.pictureUrl) {
    const isNew = last !== undefined && last.text !== text;
    globalThis.coverageLastQuestion = { picture: view.pictureUrl, text, isNew };
  }
  if (!globalThis.coverageLastQuestion?.isNew || view.find(".coverage-new")) return;
  const badge = element("div", "coverage-new", "New question");
  ask.before(badge);
  signal.addEventListener("abort", () => badge.remove());
}
