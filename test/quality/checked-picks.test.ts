import { describe, expect, it } from "vitest";
import { range } from "../../connector/engine/collections.ts";
import { createRandom } from "../../connector/engine/random.ts";
import { Inquiry } from "../../connector/quality/inquiry.ts";
import { STANDARD_QUALITY } from "../../connector/quality/settings.ts";
import { honestTeam, work } from "../../connector/simulation/simulate.ts";
import { oneGroup, RARE, run } from "../support/populations.ts";

const quality = STANDARD_QUALITY;

/** The result, and every answered grid with its labeler. */
function audit({ settings, truth }, options) {
  const inquiry = new Inquiry(settings, quality);
  work(inquiry, honestTeam(settings, truth, options), createRandom(1, "turns"));
  const { questions, annotations } = inquiry.facts();
  const grids = annotations.map(({ labeler, questionId, answer }) => {
    const { images } = questions.find(({ id }) => id === questionId).question;
    return { labeler, images, clicked: answer.picked.map((tile) => images[tile]) };
  });
  return { ...inquiry.result(), grids, members: inquiry.membersOf(RARE) };
}

describe("checked picks", () => {
  it("count after a second look by someone else, among decoys", () => {
    const { grids, members } = audit(oneGroup(2000, 30), { labelers: 3 });
    expect(members).toHaveLength(30);
    for (const member of members) {
      const [first, second] = grids.filter(({ clicked }) => clicked.includes(member));
      expect(second.labeler).not.toBe(first.labeler);
      expect(second.clicked.length).toBeLessThan(second.images.length);
    }
  });

  it("do not count a false pick, also in a team of one", () => {
    const { groups, labelers } = run(oneGroup(3000, 45), { quality, falseAlarm: 0.3 });
    expect(groups).toMatchObject([{ verdict: "uncovered", atLeast: 45 }]);
    expect(labelers[0].falsePicks).toBeGreaterThan(5);
  });

  it("plant examples in varying numbers, never those on show, and count none", () => {
    const examples = range(8).map((i) => ({ id: `example ${i}`, values: RARE, shown: i < 3 }));
    const { grids, groups } = audit(oneGroup(3000, 0, { examples }));
    const planted = grids.map(({ clicked }) => clicked);
    expect(new Set(planted.map(({ length }) => length))).toEqual(new Set([0, 1, 2, 3]));
    expect(new Set(planted.flat())).toEqual(new Set(examples.slice(3).map(({ id }) => id)));
    expect(groups).toMatchObject([{ atLeast: 0, atMost: 0, misses: { assumed: false, rate: 0 } }]);
  });

  it("measure the miss rate, and say when it could explain a gap", () => {
    const [near, far] = [48, 10].map(
      (members) => run(oneGroup(8000, members), { quality, labelers: 3, miss: 0.2 }).groups[0],
    );
    expect(near.misses.rate).toBeCloseTo(0.2, 1);
    expect([near.withinReachOfMisses, far.withinReachOfMisses]).toEqual([true, false]);
  });

  it("say that the miss rate is assumed while nothing can be planted", () => {
    const [group] = run(oneGroup(500, 0), { quality }).groups;
    expect(group.misses).toEqual({ assumed: true, rate: 0.4, planted: 0, missed: 0 });
  });

  it("say nothing of misses where trusted labels settle it", () => {
    const subject = oneGroup(500, 48);
    const [group] = run(subject, { quality, known: subject.labels }).groups;
    expect(group).toEqual({ pattern: RARE, verdict: "uncovered", atLeast: 48, atMost: 48 });
  });

  it("sweep again only while the verdict is in doubt", () => {
    const options = { quality, labelers: 3, miss: 0.3, confidence: 0.95 };
    const [doubtful, clear] = [52, 5].map((members) => run(oneGroup(3000, members), options));
    expect(doubtful.groups[0].verdict).toBe("covered");
    expect(doubtful.imagesShown).toBeGreaterThan(4000);
    expect(clear.groups[0].verdict).toBe("uncovered");
    expect(clear.imagesShown).toBeLessThan(3000);
  });
});
