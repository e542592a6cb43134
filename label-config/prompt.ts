import {
  type AnyQuestion,
  isForReferee,
  type PickQuestion,
  type Question,
} from "../connector/engine/questions.ts";
import { type Clause, describeTarget, factorTarget } from "../connector/engine/wording.ts";
import { isBox } from "../connector/imaging/box.ts";
import type { Attribute } from "../connector/model/audit.ts";
import { readableAlternatives } from "./alternatives.ts";
import { cutsHtml } from "./cuts.ts";
import { namedValues } from "./guide.ts";
import { escapeHtml, paragraphsHtml } from "./html.ts";
import { MARKS } from "./marks.ts";

type GridQuestion = PickQuestion | AnyQuestion;

/** What a task shows beside its question and picture. */
export interface TaskExtras {
  /** The auditor's own text. */
  readonly instructions?: string | undefined;
  /** A grid question's position in `MARKS`. */
  readonly mark?: number | undefined;
  /** Where the plugin finds the task's tiles and examples. */
  readonly closeUpsUrl?: string | undefined;
}

const POINT = {
  ask: "What does this image show?",
  askOfBox: "What does the white frame show?",
  note: "Choose one answer under each heading: “Can’t tell” if you are unsure, or it does not apply.",
};

const RULING = {
  title: "Ruling on disputed images",
  note: "The labelers have not settled these. You are the referee, and your answer on each is final.",
};

const UNCLEAR = "if you can’t tell, or the question does not apply to it";

/** The choice must not depend on the question, or two questions would be about different subjects. */
const SEVERAL_SUBJECTS = "Of several subjects in an image, judge only the largest";
const FRAMED_SUBJECT =
  "<b>Judge only the one that the white frame fits</b>, not others in or near it.";

const WORDING = {
  pick: {
    plain: {
      ask: "Click every image that matches",
      note: `Leave an image out ${UNCLEAR}.`,
    },
    reverse: {
      ask: "Click the exceptions: every image that does NOT match",
      note: `Also click an image ${UNCLEAR}.`,
    },
  },
  any: {
    plain: {
      ask: "Is there any image that matches",
      note: `An image does not match ${UNCLEAR}.`,
    },
    reverse: {
      ask: "Is there any exception: an image that does NOT match",
      note: `An image is also an exception ${UNCLEAR}.`,
    },
  },
};

/** The question as one line of plain text. */
export function questionText(question: Question): string {
  if (question.kind === "point") return pointAsk(question);
  const title = isForReferee(question) ? `${RULING.title}. ` : "";
  return `${title}${wordingOf(question).ask} ${describeTarget(question.target)}${endOf(question)}`;
}

/** The banner above the image, and for a grid its tiles. */
export function promptHtml(
  question: Question,
  imageUrl: string,
  attributes: readonly Attribute[],
  { instructions, mark }: TaskExtras,
): string {
  const several = question.images.some(isBox)
    ? FRAMED_SUBJECT
    : `${SEVERAL_SUBJECTS}${instructions ? ", unless the instructions say otherwise" : ""}.`;
  if (question.kind === "point") {
    const words = wordsHtml(question, pointAsk(question), [`${POINT.note} ${several}`]);
    return `<div class="coverage-question">${words}${instructionsHtml(instructions)}</div>`;
  }
  const notes = [...definitions(question, attributes), `${wordingOf(question).note} ${several}`];
  return [
    `<div class="coverage-question${question.reverse ? " coverage-reverse" : ""}">`,
    markHtml(mark),
    wordsHtml(question, askHtml(question, attributes), notes),
    instructionsHtml(instructions),
    "</div>",
    cutsHtml(question.images.length, imageUrl),
  ].join("");
}

function pointAsk({ images }: Question): string {
  return images.some(isBox) ? POINT.askOfBox : POINT.ask;
}

function askHtml(question: GridQuestion, attributes: readonly Attribute[]): string {
  const { ask } = wordingOf(question);
  const lead = ask.replace(/exceptions?|NOT/g, '<span class="coverage-not">$&</span>');
  const clauses = factorTarget(question.target).map((clause) => clauseHtml(clause, attributes));
  return `${lead} ${clauses.length > 1 ? "any of " : ""}${clauses.join(" or ")}${endOf(question)}`;
}

/** A box around each alternative shows how far an "and", an "or" and a "NOT" reach. */
function clauseHtml(clause: Clause, attributes: readonly Attribute[]): string {
  const conditions = clause.map(({ attribute, values }) => {
    const listed = attributes.find(({ name }) => name === attribute)?.values ?? [];
    const alternatives = readableAlternatives(
      values,
      listed.map(({ value }) => value),
    );
    const bold = alternatives.map((alternative) => `<b>${escapeHtml(alternative)}</b>`);
    return `${escapeHtml(attribute)}: ${bold.join(" or ")}`;
  });
  return `<span class="coverage-clause">${conditions.join(", and ") || describeTarget([{}])}</span>`;
}

function wordingOf({ kind, reverse }: GridQuestion): { ask: string; note: string } {
  return WORDING[kind][reverse ? "reverse" : "plain"];
}

function endOf({ kind }: GridQuestion): string {
  return kind === "any" ? "?" : "";
}

/** The user's descriptions of the values that the question names, as HTML. */
function definitions(question: GridQuestion, attributes: readonly Attribute[]): string[] {
  return namedValues(question, attributes).flatMap(({ value, description }) =>
    description ? [`<b>${escapeHtml(value)}</b>: ${escapeHtml(description)}`] : [],
  );
}

function wordsHtml(question: Question, ask: string, notes: readonly string[]): string {
  return [
    '<div class="coverage-words">',
    isForReferee(question)
      ? `<div class="coverage-ruling"><b>${RULING.title}</b> ${RULING.note}</div>`
      : "",
    `<div class="coverage-ask">${ask}</div>`,
    `<div class="coverage-note">${notes.join(" · ")}</div>`,
    "</div>",
  ].join("");
}

function markHtml(position: number | undefined): string {
  const mark = position === undefined ? undefined : MARKS[position];
  if (!mark) return "";
  const variables = `--colour:${mark.colour};--tint:${mark.tint};--shape:path("${mark.shape}")`;
  return `<style>.coverage-question{${variables}}</style><div class="coverage-mark" role="img" aria-label="${mark.name}"></div>`;
}

/** A long text scrolls, so the keyboard must be able to reach it. */
function instructionsHtml(instructions: string | undefined): string {
  if (!instructions) return "";
  return `<div class="coverage-instructions" role="note" tabindex="0">${paragraphsHtml(instructions)}</div>`;
}
