import { narrowed } from "../beliefs.ts";
import { type Cells, isWithin, overlaps } from "../cell-space.ts";
import { at, bestOf, getOrCreate, sumOf } from "../collections.ts";
import type { Group } from "../groups.ts";
import { type LookHistory, REFEREE } from "./look-history.ts";
import { type Clicked, MOST_CLICKS, type Seats, type Votes } from "./votes.ts";

interface Voter {
  /** By condition: their clicks for it, less their passes since. */
  readonly support: number[];
  /** The part of it that came by not objecting. */
  readonly kept: number[];
  /** When they first said something of the group. */
  readonly since: number;
  noRun: number;
  looks: number;
  passes: number;
}

/**
 * Undefined if the image was never put in the group.
 *
 * A group of several attributes needs votes on each, but not from the same people: one may have
 * sorted the image by age, and another by gender.
 */
export function countVotes(
  history: LookHistory,
  group: Group,
  ruled: Votes["ruled"],
  waryPasses: number,
): { yes: number; no: number; clicked: Clicked } | undefined {
  const { all } = history.space;
  // A ruling on the group leaves the votes as they were: they still show how people err.
  const given = ruled ? all : history.confirmed;
  const conditions = group.conditions.filter(({ cells }) => !isWithin(given, cells));
  const cells = group.cells & given;
  const voters = new Map<number, Voter>();
  const leads = new Map<number, Cells>();
  const weakest = (people: readonly Voter[], weigh: (support: number) => number): number =>
    Math.min(...conditions.map((_, i) => sumOf(people, ({ support }) => weigh(at(support, i)))));
  const headcount = (people: readonly Voter[]): number => weakest(people, Math.sign);
  const clicksBy = (people: readonly Voter[]): number => weakest(people, (support) => support);

  let clean: { cleanPeople: number; cleanClicks: number } | undefined;
  const cleanSoFar = (): NonNullable<typeof clean> => ({
    cleanPeople: headcount([...voters.values()]),
    cleanClicks: clicksBy([...voters.values()]),
  });
  let foundAfter: number | undefined;
  let passes = 0;
  let rechecks = 0;
  let misses = 0;
  let clicks = 0;
  let retests = 0;
  let waverings = 0;
  history.looks.forEach(({ kind, cells: said, seat }, since) => {
    if (seat === REFEREE) return;
    const isClick = kind !== "passed";
    const isNo = isClick ? !overlaps(said, cells) : isWithin(cells, said);
    const clicked = isNo ? all : isClick ? narrowed(leads.get(seat) ?? all, said) : undefined;
    if (clicked === undefined) return;
    leads.set(seat, clicked);
    const claims = (claimed: Cells, i: number): boolean =>
      isWithin(claimed & given, at(conditions, i).cells);
    if (!isNo && !conditions.some((_, i) => claims(clicked, i))) return;

    if (isNo) clean ??= cleanSoFar();
    if (foundAfter !== undefined && (!voters.has(seat) || history.views.length === 1)) {
      rechecks++;
      misses += Number(isNo);
    }
    if (clean && clicks >= 3 && voters.get(seat)?.support.every((support) => support > 0)) {
      retests++;
      waverings += Number(isNo);
    }
    if (!isNo && conditions.every((_, i) => claims(said, i))) clicks++;
    const voter = getOrCreate(voters, seat, () => {
      const support = conditions.map(() => 0);
      return { support, kept: [...support], since, noRun: 0, looks: 0, passes: 0 };
    });
    voter.support.forEach((support, i) => {
      if (isNo) voter.support[i] = Math.max(0, support - 1);
      else if (claims(said, i)) voter.support[i] = Math.min(MOST_CLICKS, support + 1);
      else if (claims(clicked, i)) voter.support[i] = Math.max(1, support);
      if (kind === "kept" && at(voter.support, i) > support) voter.kept[i] = at(voter.kept, i) + 1;
    });
    voter.noRun = isNo ? voter.noRun + 1 : 0;
    voter.looks++;
    voter.passes += Number(isNo);
    passes += Number(isNo);
    if (foundAfter === undefined && headcount([...voters.values()]) > 0) foundAfter = passes;
  });
  if (foundAfter === undefined) return undefined;

  const noRuns = history.views.map(({ open }, seat) => {
    const voter = voters.get(seat);
    const isNo = !overlaps(open, cells) && (voter?.support.includes(0) ?? true);
    return isNo ? Math.max(1, voter?.noRun ?? 0) : 0;
  });
  const seated = [...voters].filter(([seat]) => noRuns[seat] === 0);
  const backers = seated.map(([, voter]) => voter);
  const yes = headcount(backers);
  const firstNo = Math.min(
    ...noRuns.map((run, seat) => (run > 0 ? (voters.get(seat)?.since ?? 1e9) : Infinity)),
  );
  const seatsOf = (test: (voter: Voter) => boolean): Seats =>
    sumOf(seated, ([seat, voter]) => (test(voter) ? 1 << seat : 0));
  const isShortOf = (i: number): boolean =>
    backers.filter(({ support }) => at(support, i) > 0).length === yes;
  const byCondition = conditions.map((condition, i) => ({
    position: group.conditions.indexOf(condition),
    people: sumOf(backers, ({ support }) => Math.sign(at(support, i))),
    seats: seatsOf(({ support }) => at(support, i) > 0),
    clicks: sumOf(backers, ({ support }) => at(support, i)),
    firm: sumOf(backers, ({ support, kept }) => Math.max(0, at(support, i) - at(kept, i))),
  }));
  const fewestPeople = bestOf(byCondition, ({ people }) => -people);
  const [first] = history.looks;
  const no = noRuns.filter((run) => run > 0).length;
  return {
    yes,
    no,
    clicked: {
      streak: headcount(backers.filter(({ since }) => since < firstNo)),
      clicks: clicksBy(backers),
      firmClicks: Math.min(...byCondition.map(({ firm }) => firm)),
      fewestPeople: fewestPeople?.position ?? 0,
      itsBackers: fewestPeople?.seats ?? 0,
      fewestClicks: bestOf(byCondition, ({ clicks }) => -clicks)?.position ?? 0,
      voters:
        noRuns.reduce((seats, run, seat) => (run > 0 ? seats | (1 << seat) : seats), 0) |
        seatsOf(({ support }) => support.every((clicks, i) => clicks > 0 || !isShortOf(i))),
      onOneClick: seatsOf(({ support }) => Math.min(...support) === 1),
      noRuns,
      ...(clean ?? cleanSoFar()),
      wasPassed: clean !== undefined || no > 0,
      foundAfter: Math.min(foundAfter, waryPasses),
      onDetour: first?.onDetour === true && overlaps(first.cells, group.cells),
      rechecks,
      misses,
      clicksEver: Math.min(3, clicks),
      retests,
      waverings,
      ownLooks: sumOf(backers, ({ looks }) => looks),
      slips: sumOf(backers, (voter) => voter.passes),
    },
  };
}
