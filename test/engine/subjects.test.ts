import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { range } from "../../connector/engine/collections.ts";
import { fits } from "../../connector/engine/questions.ts";
import { Inquiry } from "../../connector/quality/inquiry.ts";
import { NO_QUALITY, STANDARD_QUALITY } from "../../connector/quality/settings.ts";
import { noisyVectors } from "../support/made-up-vectors.ts";
import { mean, oneGroup, run, runs } from "../support/populations.ts";
import { cases, drive, randomAudits } from "../support/random-audits.ts";
import { unequalSubjects } from "../support/subjects.ts";

const VARIANTS = [
  ["pick", "pick", NO_QUALITY],
  ["baseline", "baseline", NO_QUALITY],
  ["pick with its checks", "pick", STANDARD_QUALITY],
];

describe.each(VARIANTS)("subjects under %s, against brute force", (_, strategy, quality) => {
  it("have valid bounds after every answer, also with trusted labels, overrules and copies", () => {
    const property = fc.property(randomAudits, fc.integer({ min: 1, max: 60 }), (audit, most) => {
      const { team, settings: plain } = audit;
      const random = audit.random();
      const labels = new Map(audit.labels);
      const subjects = new Map(
        plain.images.map((id) => [id, `${Math.floor(random() ** 2 * most)}`]),
      );
      const known = new Map([...labels].filter(() => random() < 0.1));
      const inquiry = new Inquiry({ ...plain, strategy, subjects, known }, quality);
      const subjectsOf = (images) => new Set(images.map((image) => subjects.get(image))).size;
      const membersOf = (pattern) =>
        [...labels.keys()].filter((id) => fits(labels.get(id), pattern));
      const check = () => {
        const image = plain.images[Math.floor(random() * 8 * plain.images.length)];
        if (labels.has(image) && random() < 0.5) {
          labels.set(image, audit.labels.get(plain.images[0]));
          inquiry.overrule(image, labels.get(image));
        } else if (labels.delete(image)) inquiry.leaveOut(image);
        for (const { pattern, atLeast, atMost } of inquiry.result().groups) {
          const count = subjectsOf(membersOf(pattern));
          if (atLeast > count || atMost < count)
            expect.fail(`${JSON.stringify(pattern)} has ${count}, outside ${atLeast} to ${atMost}`);
        }
      };
      drive(inquiry, team, random, { check });
      const result = inquiry.result();
      expect(result).toMatchObject({ finished: true, subjects: subjectsOf([...labels.keys()]) });
      for (const { pattern, verdict, atLeast, images } of result.groups) {
        const members = membersOf(pattern);
        const shown = inquiry.membersOf(pattern);
        expect(verdict).toBe(subjectsOf(members) >= plain.threshold ? "covered" : "uncovered");
        expect([shown.length, subjectsOf(shown)]).toEqual([atLeast, atLeast]);
        expect(members).toEqual(expect.arrayContaining(shown));
        expect(images).toBeLessThanOrEqual(members.length);
      }
    });
    fc.assert(property, cases(quality.checkPicks ? 25 : 50));
  });
});

describe("an audit of subjects", () => {
  const small = { threshold: 10, gridSize: 10 };

  it.each([NO_QUALITY, STANDARD_QUALITY])(
    "takes no nine long videos for ten subjects",
    (quality) => {
      const subject = unequalSubjects(600, range(9).fill(20), small);
      expect(run(subject, { quality, labelers: 3 }).groups).toMatchObject([
        { verdict: "uncovered", atLeast: 9, atMost: 9, images: 180 },
      ]);
    },
  );

  it.each([
    ["at face value", {}],
    ["with misses", { quality: { ...STANDARD_QUALITY, rating: null }, miss: 0.3, labelers: 2 }],
  ])("keeps the promise of its confidence at the threshold, %s", (_, options) => {
    const sizes = [30, 4, 2, ...range(7).fill(1)];
    const subject = unequalSubjects(200, sizes, { ...small, confidence: 0.8 });
    const verdicts = runs(80, subject, options).map(({ groups }) => groups[0].verdict);
    expect(verdicts.filter((verdict) => verdict === "uncovered").length).toBeLessThanOrEqual(17);
  });

  it.each([NO_QUALITY, STANDARD_QUALITY])(
    "stops early, however many images a few have",
    (quality) => {
      const subject = unequalSubjects(10_000, [200, 100, 50], { confidence: 0.95 });
      const { groups, imagesShown } = run(subject, { quality, labelers: 3 });
      expect(groups[0].verdict).toBe("uncovered");
      expect(imagesShown).toBeLessThan(5000);
    },
  );

  it("does not have its ranker find the same subject again and again", () => {
    const subject = unequalSubjects(4000, [400, ...range(15).fill(1)], small);
    const signalOf = (image) => [
      +(subject.labels.get(image).kind === "rare"),
      +(subject.settings.subjects.get(image) === "member 0"),
    ];
    const embeddings = noisyVectors(subject.settings.images, signalOf, 0.1);
    expect(mean(runs(5, subject, { embeddings }))).toBeLessThan(15);
  });

  it("is refused with a strategy that names no members, or an image that has no subject", () => {
    const subject = unequalSubjects(20, [2]);
    expect(() => run(subject, { strategy: "yes-no" })).toThrow(/cannot count subjects/);
    expect(() => run(oneGroup(20, 2), { subjects: new Map() })).toThrow(/has no subject/);
  });
});
