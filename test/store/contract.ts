import { expect, it } from "vitest";
import type { Store } from "../../connector/store/store.ts";

const offered = [{ name: "age", values: ["女性 'x'", "adult"] }];
const QUESTIONS = {
  z: { kind: "point", images: ["z.jpg"], offered },
  a: { kind: "pick", images: ["1.jpg", "z.jpg"], target: [{ age: "adult" }], reverse: true },
};
const asked = (id) => ({
  id,
  purpose: id === "z" ? "audit" : "qualification",
  question: QUESTIONS[id],
});
const task = (key, questionId, state = "open") => ({
  key,
  assignment: { id: `assignment-${key}`, asked: asked(questionId), avoid: ["a@example.com"] },
  dataDigest: "digest",
  mark: 3,
  state,
  ref: null,
});
const answer = { kind: "point", values: { age: "女性 'x'", gender: null } };
const annotation = (id, updatedAt, changes = {}) => ({
  ...{ id, taskKey: "t1", questionId: "z", labeler: "a@example.com", state: "answered" },
  ...{ result: [{ raw: `${id}\0` }], answer, seconds: 1.5, updatedAt },
  receivedAt: "2026-01-01T00:00:00.000Z",
  ...changes,
});
const NO_FACTS = {
  questions: [],
  annotations: [],
  standings: new Map(),
  overrules: new Map(),
  rulings: [],
};

/**
 * What the store does on any database. `newDatabase` gives a way to open a fresh one, any number of
 * times; it closes each when the test ends.
 */
export function testStoreContract(newDatabase: () => Promise<() => Promise<Store>>) {
  const newStore = async () => (await newDatabase())();

  it("gives back all facts after reopening, in order, and apart from other audits", async () => {
    const open = await newDatabase();
    const store = await open();
    const audit = await store.audit("faces");
    for (const each of [task("t1", "z"), task("t2", "a", "closed"), task("t3", "z", "pending")]) {
      await audit.tasks.add(each);
    }
    await audit.annotations.save(annotation("edited", "1"));
    await audit.annotations.save(annotation("plain", "2"));
    await audit.annotations.save(annotation("edited", "3"));
    await audit.annotations.save(annotation("skip", "4", { state: "skipped", answer: null }));
    for (const standing of ["failed-rating", "reinstated", "failed-rating"]) {
      await audit.setStanding("b@example.com", standing);
    }
    await audit.setOverrule("1.jpg", { age: "child" });
    await audit.setOverrule("2.jpg", { age: "adult" });
    await audit.setOverrule("2.jpg", null);
    await audit.rulings.set("1.jpg", { gender: "female", age: "女性 'x'" }, true);
    await audit.rulings.set("2.jpg", { age: "adult" }, true);
    await audit.rulings.set("1.jpg", { age: "adult" }, true);
    await audit.rulings.set("1.jpg", { age: "女性 'x'", gender: "female" }, false);
    await audit.rulings.set("2.jpg", { age: "adult" }, null);
    await store.close();

    const reopened = await open();
    const same = await reopened.audit("faces");
    const given = { questionId: "z", labeler: "a@example.com", answer, seconds: 1.5 };
    expect(await same.facts()).toEqual({
      questions: [asked("z"), asked("a")],
      annotations: ["plain", "edited"].map((id) => ({ id, ...given })),
      standings: new Map([["b@example.com", "reinstated"]]),
      overrules: new Map([["1.jpg", { age: "child" }]]),
      rulings: [
        { image: "1.jpg", pattern: { age: "adult" }, isMember: true },
        { image: "1.jpg", pattern: { age: "女性 'x'", gender: "female" }, isMember: false },
      ],
    });
    expect(await same.tasks.unclosed()).toEqual([task("t1", "z"), task("t3", "z", "pending")]);
    expect(await same.annotations.ofTask("t1")).toContainEqual(annotation("plain", "2"));

    const other = await reopened.audit("pets");
    expect(await other.facts()).toEqual(NO_FACTS);
    expect(await other.tasks.find("t1")).toBeUndefined();
  });

  it("keeps a long listing, and notes that are added at the same moment", async () => {
    const { images: store } = await (await newStore()).audit("faces");
    const images = Array.from({ length: 12_001 }, (_, index) => `a\n/女${index}.jpg`);
    const listing = {
      ...{ source: { folder: "/images" }, images, removed: ["gone.jpg"] },
      known: new Map(images.map((image) => [image, { age: null }])),
      predictions: new Map([["1.jpg", { values: { age: "adult" }, scores: { age: 0.5 } }]]),
    };
    await store.setListing({ ...listing, images: [] });
    await store.setListing(listing);
    expect(await store.listing()).toEqual(listing);

    const notes = images.slice(0, 6).map((image) => ({ image, digest: "d" }));
    await Promise.all(notes.map((note) => store.addNotes([note])));
    expect(new Set(await store.notes())).toEqual(new Set(notes));
  });

  it("cuts a changed image loose from its answers, its overrule and its rulings", async () => {
    const audit = await (await newStore()).audit("faces");
    await audit.tasks.add(task("t2", "a"));
    await audit.setOverrule("2.jpg", { age: "adult" });
    for (const image of ["4.jpg", "5.jpg"]) await audit.rulings.set(image, { age: "adult" }, true);
    const judged = await audit.images.voidJudgements(new Set(["1.jpg", "2.jpg", "3.jpg", "4.jpg"]));
    expect(judged).toEqual(new Set(["1.jpg", "2.jpg", "4.jpg"]));
    const { questions, overrules, rulings } = await audit.facts();
    expect(rulings).toMatchObject([{ image: "5.jpg" }]);
    expect([questions[0].question.images, overrules.size]).toEqual([["changed:1.jpg", "z.jpg"], 0]);
  });

  it("gives each position in the log of comparisons to one writer, and keeps splits", async () => {
    const { copies } = await (await newStore()).audit("faces");
    const signature = Buffer.from([0, 255, 39]);
    const entry = (image, resembles = []) => ({ image, digest: "d", resembles, signature });
    expect(await copies.append(0, [entry("1.jpg"), entry("2.jpg", [0])])).toBe(true);
    expect(await copies.append(1, [entry("3.jpg"), entry("4.jpg")])).toBe(false);
    expect(await copies.comparisons(1)).toEqual([{ image: "2.jpg", digest: "d", resembles: [0] }]);
    expect(await copies.signatures(0, 1)).toEqual([signature]);
    for (const image of ["1.jpg", "2.jpg", "2.jpg"]) await copies.setSplit(image, true);
    await copies.setSplit("1.jpg", false);
    expect(await copies.splits()).toEqual(new Set(["2.jpg"]));
  });

  it("stores all of a transaction or none", async () => {
    const audit = await (await newStore()).audit("faces");
    const failing = audit.atomically(async ({ control, inbox }) => {
      await control.want();
      await inbox.add({ answer: 1 });
      throw new Error("Interrupted.");
    });
    await expect(failing).rejects.toThrow("Interrupted.");
    expect([(await audit.control.read()).wanted, await audit.inbox.waiting()]).toEqual([0, []]);
  });

  it("counts decisions made at the same moment, and lets one process ask for a run", async () => {
    const audit = await (await newStore()).audit("faces");
    const images = ["1.jpg", "2.jpg", "3.jpg"];
    await Promise.all(
      images.map((image) =>
        audit.decide(({ rulings }) => rulings.set(image, { age: "adult" }, true)),
      ),
    );
    expect(await audit.rulings.all()).toHaveLength(3);
    const asked = await Promise.all(images.map(() => audit.control.wantFor(3)));
    expect(asked.filter(Boolean)).toHaveLength(1);
    expect(await audit.control.read()).toMatchObject({ decided: 3, heeded: 3, wanted: 1 });
  });

  it("gives a name, and an audit's lease, to one taker at a time", async () => {
    const store = await newStore();
    const made = await Promise.all([1, 2, 3].map(() => store.create("faces")));
    const [{ id }, ...others] = made.filter(Boolean);
    const leases = await Promise.all([1, 2, 3].map(() => store.lease(id)));
    const [lease, ...more] = leases.filter(Boolean);
    expect([others, more]).toEqual([[], []]);
    await lease.release();
    await (await store.lease(id)).release();
  });

  it("deletes all that belongs to an audit, and nothing else", async () => {
    const store = await newStore();
    const [audit, other] = [await store.audit("faces"), await store.audit("pets")];
    await audit.tasks.add(task("t1", "z"));
    await audit.annotations.save(annotation("plain", "2"));
    await audit.images.addNotes([{ image: "z.jpg", digest: "d" }]);
    await audit.inbox.add({});
    await audit.rulings.set("z.jpg", { age: "adult" }, true);
    await other.tasks.add(task("t2", "z"));
    await store.delete(audit.id);
    expect(await audit.facts()).toEqual(NO_FACTS);
    expect([await audit.images.notes(), await audit.inbox.waiting()]).toEqual([[], []]);
    expect(await other.tasks.unclosed()).toHaveLength(1);
  });
}
