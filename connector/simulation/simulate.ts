import { at, range } from "../engine/collections.ts";
import { createRandom, type Random, randomBelow } from "../engine/random.ts";
import type { EngineSettings } from "../engine/settings.ts";
import { UserError } from "../errors.ts";
import type { Assignment } from "../quality/facts.ts";
import { Inquiry } from "../quality/inquiry.ts";
import type { AuditResult } from "../quality/result.ts";
import type { QualitySettings } from "../quality/settings.ts";
import { type Fallibility, honestLabeler, type SimulatedLabeler, type Truth } from "./labelers.ts";

export type SimulatedTeam = ReadonlyMap<string, SimulatedLabeler>;

export interface SimulationOptions extends Partial<Fallibility> {
  readonly labelers?: number;
  /** Stop after this many tasks. */
  readonly budget?: number;
}

export interface SimulatedRun extends AuditResult {
  /** Why the simulated labelers could not finish, if they could not. */
  readonly stopped?: string;
}

/** One whole audit by simulated labelers, through the same code as a real one. */
export function simulate(
  settings: EngineSettings,
  quality: QualitySettings,
  truth: Truth,
  options: SimulationOptions = {},
): SimulatedRun {
  const team = honestTeam(settings, truth, options);
  if (team.size < quality.votes) {
    throw new UserError(
      "too-few-labelers",
      `A vote of ${quality.votes} needs ${quality.votes} different labelers, and the simulation has ${team.size}.`,
      `Pass --labelers ${quality.votes}, or lower quality.votes.`,
    );
  }
  const inquiry = new Inquiry(settings, quality);
  const stopped = work(inquiry, team, createRandom(settings.seed, "turns"), options.budget);
  return { ...inquiry.result(), ...(stopped && { stopped }) };
}

export function honestTeam(
  { attributes, seed, examples = [] }: EngineSettings,
  truth: Truth,
  { labelers = 1, miss = 0, falseAlarm = 0 }: SimulationOptions = {},
): Map<string, SimulatedLabeler> {
  const known = new Map(examples.map(({ id, values }) => [id, values]));
  const sees: Truth = known.size === 0 ? truth : (image) => known.get(image) ?? truth(image);
  return new Map(
    range(labelers).map((index) => {
      const name = `simulated-${index + 1}`;
      return [
        name,
        honestLabeler(sees, attributes, { miss, falseAlarm }, createRandom(seed, name)),
      ];
    }),
  );
}

/**
 * Everyone holds one task, and they finish in random order. A task in someone's hands is answered
 * and counted even if it has become pointless. Returns why the work stopped short, if it did.
 */
export function work(
  inquiry: Inquiry,
  team: SimulatedTeam,
  random: Random,
  budget = Number.POSITIVE_INFINITY,
): string | undefined {
  const names = [...team.keys()];
  const inHand: { labeler: string; assignment: Assignment }[] = [];
  for (;;) {
    for (const labeler of names) {
      if (inquiry.tasks + inHand.length >= budget) break;
      if (inHand.some((held) => held.labeler === labeler)) continue;
      const assignment = inquiry.assign(names, labeler);
      if (assignment) inHand.push({ labeler, assignment });
    }
    if (inHand.length === 0) break;
    const { labeler, assignment } = at(inHand.splice(randomBelow(inHand.length, random), 1), 0);
    const { id: questionId, question } = assignment.asked;
    const answer = team.get(labeler)?.(question);
    if (answer)
      inquiry.record({
        id: `${questionId}/${labeler}`,
        questionId,
        labeler,
        answer,
        seconds: null,
      });
    inquiry.release(assignment.id);
  }
  if (inquiry.finished) return undefined;
  if (inquiry.tasks >= budget) return `The budget of ${budget} tasks is spent.`;
  const reason = inquiry.waitingFor(names);
  if (reason === undefined) throw new Error("The audit is unfinished, yet has no question to ask");
  return reason;
}
