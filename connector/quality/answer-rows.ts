import { valueIn } from "../engine/questions.ts";
import { describeTarget } from "../engine/wording.ts";
import { FactBook } from "./fact-book.ts";
import type { Annotation, AskedQuestion, Facts } from "./facts.ts";
import { saysYes } from "./voting.ts";

export interface AnswerRow {
  readonly task: string;
  readonly worker: string;
  readonly label: string;
}

/**
 * Every raw answer, in the shape that crowd-kit reads. A tile is a task of its own, named by image
 * and target, so that looks at one image in different grids meet. A worker's latest answer stands.
 */
export function answerRows(facts: Facts): AnswerRow[] {
  const book = new FactBook(facts);
  const rows = new Map<string, AnswerRow>();
  for (const annotation of book.annotations.values()) {
    for (const [task, label] of labelsIn(book.askedBy(annotation), annotation)) {
      rows.set(JSON.stringify([task, annotation.labeler]), {
        task,
        worker: annotation.labeler,
        label,
      });
    }
  }
  return [...rows.values()];
}

function labelsIn({ id, question }: AskedQuestion, { answer }: Annotation): [string, string][] {
  if (question.kind === "point") {
    const values = answer.kind === "point" ? answer.values : {};
    return Object.keys(values).map((name) => [
      `${question.images[0]} | ${name}`,
      valueIn(values, name) ?? "(can't tell)",
    ]);
  }
  const asked = `${question.reverse ? "not " : ""}${describeTarget(question.target)}`;
  const subjects = question.kind === "pick" ? question.images : [`any of set ${id}`];
  return subjects.map((subject, item) => [
    `${subject} | ${asked}`,
    saysYes(answer, item) ? "yes" : "no",
  ]);
}
