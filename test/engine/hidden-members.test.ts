import { describe, expect, it } from "vitest";
import { chanceToLose, HiddenMembers } from "../../connector/engine/checks/hidden-members.ts";
import { range } from "../../connector/engine/collections.ts";
import { createRandom } from "../../connector/engine/random.ts";

const SIGHT = { hardest: 0.5, credit: 1, looks: 3, overlooked: 0, byOnePerson: false };

/** When each member turns up, in sweeps from the start, and whether its first looks all saw it. */
function finds(chances, random) {
  return chances
    .map((chance) => {
      let missed = 0;
      while (random() >= chance) missed++;
      const isClear = missed === 0 && random() < chance ** 2;
      return { at: missed + random(), isClear };
    })
    .sort((a, b) => a.at - b.at);
}

describe("the bound on hidden members", () => {
  it.each([
    ["all as hard as can be", 30, 0],
    ["half of them hard", 15, 15],
    ["one hard among easy ones", 1, 29],
    ["all easy", 0, 30],
  ])("is above the truth at all times but for the risk, with members %s", (_, hard, easy) => {
    const test = new HiddenMembers(SIGHT, 0.1, true);
    const random = createRandom(1, "finds");
    const chances = [...range(hard).fill(0.5), ...range(easy).fill(1)];
    const everFails = () => {
      const found = { clear: 0, doubtful: 0, ahead: 0 };
      return finds(chances, random).some(({ at, isClear }) => {
        const moment = { sweep: 1 + Math.floor(at), progress: at % 1, ...found };
        found[isClear ? "clear" : "doubtful"]++;
        return test.rulesOut(30, moment);
      });
    };
    const share = range(1000).filter(everFails).length / 1000;
    expect(share).toBeLessThan(0.11);
    expect(share).toBeGreaterThan(0);
  });

  it("is wider where found members were then missed, or one person did all the looking", () => {
    const most = (sight, clear, doubtful) =>
      new HiddenMembers({ ...SIGHT, ...sight }, 0.05, false).most(
        { sweep: 1, progress: 1, clear, doubtful, ahead: 0 },
        1000,
      );
    expect(most({}, 30, 0)).toBeLessThan(40);
    expect(most({}, 10, 20)).toBeGreaterThan(60);
    expect(most({ overlooked: 0.5 }, 30, 0)).toBeGreaterThan(most({}, 30, 0));
    expect(most({ byOnePerson: true, looks: 2 }, 30, 0)).toBeGreaterThan(45);
  });

  it("allows for members that are clicked, and then missed again and again", () => {
    const random = createRandom(1, "walk");
    const isLost = () => {
      let score = 0;
      while (score < 1 && score > -60) score += random() < 0.7 ? 1 : -5;
      return score === 1;
    };
    expect(chanceToLose(0.7)).toBeCloseTo(range(40_000).filter(isLost).length / 40_000, 2);
  });
});
