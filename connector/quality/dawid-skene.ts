import { getOrCreate } from "../engine/collections.ts";

/** What each labeler said of one yes-or-no item. */
export type ItemVotes = readonly (readonly [labeler: string, yes: boolean])[];

/** Decides an item on which the labelers disagree. */
export type Arbiter = (votes: ItemVotes) => boolean;

const ROUNDS = 30;
/** Each labeler starts as if seen to answer this many items of each kind like the average one. */
const PRIOR_ITEMS = 4;

interface TrackRecord {
  yesItems: number;
  saidYesRightly: number;
  noItems: number;
  saidYesWrongly: number;
}

export const plainMajority: Arbiter = (votes) => 2 * yesVotes(votes) > votes.length;

function yesVotes(votes: ItemVotes): number {
  return votes.filter(([, yes]) => yes).length;
}

/**
 * Dawid and Skene's method (1979): estimate each labeler's misses and false alarms together with
 * the true answers, by expectation-maximisation, and weigh their votes accordingly.
 */
export function fitDawidSkene(items: Iterable<ItemVotes>): Arbiter {
  // Nearly all tiles are a unanimous "no", so equal items are handled once.
  const kinds = new Map<string, { votes: ItemVotes; count: number }>();
  for (const votes of items)
    getOrCreate(kinds, JSON.stringify(votes), () => ({ votes, count: 0 })).count++;

  let chanceOfYes = (votes: ItemVotes): number => yesVotes(votes) / votes.length;
  for (let round = 0; round < ROUNDS; round++) {
    const records = new Map<string, TrackRecord>();
    const everyone: TrackRecord = {
      yesItems: 2,
      saidYesRightly: 1.5,
      noItems: 2,
      saidYesWrongly: 0.5,
    };
    const overall = { yes: 1, no: 1 };
    for (const { votes, count } of kinds.values()) {
      const yes = count * chanceOfYes(votes);
      overall.yes += yes;
      overall.no += count - yes;
      for (const [labeler, saidYes] of votes) {
        for (const record of [getOrCreate(records, labeler, emptyRecord), everyone]) {
          record.yesItems += yes;
          record.noItems += count - yes;
          if (!saidYes) continue;
          record.saidYesRightly += yes;
          record.saidYesWrongly += count - yes;
        }
      }
    }
    chanceOfYes = (votes) => {
      let odds = overall.yes / overall.no;
      for (const [labeler, saidYes] of votes) {
        odds *= likelihoodRatio(records.get(labeler) ?? emptyRecord(), everyone, saidYes);
      }
      return 1 / (1 + 1 / odds);
    };
  }
  return (votes) => chanceOfYes(votes) > 0.5;
}

function emptyRecord(): TrackRecord {
  return { yesItems: 0, saidYesRightly: 0, noItems: 0, saidYesWrongly: 0 };
}

function likelihoodRatio(own: TrackRecord, everyone: TrackRecord, saidYes: boolean): number {
  const hitRate =
    (own.saidYesRightly + (PRIOR_ITEMS * everyone.saidYesRightly) / everyone.yesItems) /
    (own.yesItems + PRIOR_ITEMS);
  const falseAlarmRate =
    (own.saidYesWrongly + (PRIOR_ITEMS * everyone.saidYesWrongly) / everyone.noItems) /
    (own.noItems + PRIOR_ITEMS);
  return saidYes ? hitRate / falseAlarmRate : (1 - hitRate) / (1 - falseAlarmRate);
}
