import { at, range } from "../engine/collections.ts";
import { type Answer, type Labels, type Question, valueIn } from "../engine/questions.ts";
import { type Arbiter, type ItemVotes, plainMajority } from "./dawid-skene.ts";
import type { Annotation } from "./facts.ts";

/** One vote a labeler, their latest, and of those the latest `most`. */
export function votesAmong(annotations: readonly Annotation[], most: number): Annotation[] {
  return annotations
    .filter(
      ({ labeler }, i) => annotations.findLastIndex((other) => other.labeler === labeler) === i,
    )
    .slice(-most);
}

/** The yes-or-no items of a grid question: one a tile in `pick`, and one in all in `any`. */
export function itemsOf(question: Question, votes: readonly Annotation[]): ItemVotes[] {
  if (question.kind === "point") return [];
  return range(question.kind === "pick" ? question.images.length : 1).map((item) =>
    votes.map(({ labeler, answer }) => [labeler, saysYes(answer, item)]),
  );
}

export function saysYes(answer: Answer, item: number): boolean {
  return answer.kind === "pick"
    ? answer.picked.includes(item)
    : answer.kind === "any" && answer.yes;
}

/**
 * The accepted answer, or undefined while another vote is needed: until each item has a majority
 * of `most`, or `most` labelers have voted.
 */
export function decide(
  question: Question,
  votes: readonly Annotation[],
  most: number,
  arbiter: Arbiter = plainMajority,
): Answer | undefined {
  if (most === 1 || votes.length === 0) return votes[0]?.answer;
  const majority = (most + 1) / 2;
  if (question.kind === "point") return decideLabels(votes, majority, votes.length >= most);

  const outcomes: boolean[] = [];
  for (const item of itemsOf(question, votes)) {
    const yes = item.filter(([, saidYes]) => saidYes).length;
    if (Math.max(yes, item.length - yes) < majority) return undefined;
    outcomes.push(yes === 0 || yes === item.length ? yes > 0 : arbiter(item));
  }
  return question.kind === "any"
    ? { kind: "any", yes: at(outcomes, 0) }
    : { kind: "pick", picked: range(outcomes.length).filter((tile) => outcomes[tile]) };
}

/** An attribute on which no majority forms is one that people can't tell. */
function decideLabels(
  votes: readonly Annotation[],
  majority: number,
  isFinal: boolean,
): Answer | undefined {
  const labels = votes.map(({ answer }): Labels => (answer.kind === "point" ? answer.values : {}));
  const entries: [string, string | null][] = [];
  for (const attribute of new Set(labels.flatMap((values) => Object.keys(values)))) {
    const given = labels.map((values) => valueIn(values, attribute));
    const winner = given.find(
      (value) => given.filter((other) => other === value).length >= majority,
    );
    if (winner === undefined && !isFinal) return undefined;
    entries.push([attribute, winner ?? null]);
  }
  return { kind: "point", values: Object.fromEntries(entries) };
}

export function isSameAnswer(a: Answer, b: Answer): boolean {
  if (a.kind === "pick") return b.kind === "pick" && a.picked.join() === b.picked.join();
  if (a.kind === "any") return b.kind === "any" && a.yes === b.yes;
  if (b.kind !== "point") return false;
  const attributes = Object.keys({ ...a.values, ...b.values });
  return attributes.every(
    (attribute) => valueIn(a.values, attribute) === valueIn(b.values, attribute),
  );
}
