import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import Database from "better-sqlite3";
import { Kysely, SqliteDialect } from "kysely";
import { describe, expect, it, onTestFinished } from "vitest";
import { MIGRATIONS, migrate } from "../../connector/store/migrations.ts";
import { DATABASE_FILE, openSqliteStore } from "../../connector/store/sqlite.ts";
import { refusalOf, scratchFile, scratchFolder } from "../support/scratch.ts";

const asked = (id) => ({
  id,
  purpose: "audit",
  question: { kind: "point", images: [`${id}.jpg`] },
});
const task = (key, questionId, state = "open") => ({
  key,
  assignment: { id: `assignment-${key}`, asked: asked(questionId), avoid: ["a@example.com"] },
  dataDigest: "digest",
  state,
  ref: null,
});
const answer = { kind: "point", values: { age: "女性 'x'", gender: null } };
const annotation = (id, updatedAt, changes = {}) => ({
  ...{ id, taskKey: "t1", questionId: "z", labeler: "a@example.com", state: "answered" },
  ...{
    result: [{ raw: id }],
    answer,
    seconds: 1.5,
    updatedAt,
    receivedAt: "2026-01-01T00:00:00.000Z",
  },
  ...changes,
});

describe("the store", () => {
  it("gives back all facts after reopening, in order, and apart from other audits", async () => {
    const folder = scratchFolder();
    const store = await openSqliteStore(folder);
    const audit = await store.audit("faces");
    for (const each of [task("t1", "z"), task("t2", "a", "closed"), task("t3", "z", "pending")]) {
      await audit.tasks.add(each);
    }
    await audit.annotations.save(annotation("edited", "1"));
    await audit.annotations.save(annotation("plain", "2"));
    await audit.annotations.save(annotation("edited", "3"));
    await audit.annotations.save(annotation("skip", "4", { state: "skipped", answer: null }));
    await audit.setStanding("b@example.com", "failed-rating");
    await audit.setStanding("b@example.com", "reinstated");
    await audit.setOverrule("1.jpg", { age: "child" });
    await audit.setOverrule("2.jpg", { age: "adult" });
    await audit.setOverrule("2.jpg", null);
    await store.close();

    const reopened = await openSqliteStore(folder);
    onTestFinished(() => reopened.close());
    const same = await reopened.audit("faces");
    const given = { questionId: "z", labeler: "a@example.com", answer, seconds: 1.5 };
    expect(await same.facts()).toEqual({
      questions: [asked("z"), asked("a")],
      annotations: ["plain", "edited"].map((id) => ({ id, ...given })),
      standings: new Map([["b@example.com", "reinstated"]]),
      overrules: new Map([["1.jpg", { age: "child" }]]),
    });
    expect(await same.tasks.unclosed()).toEqual([task("t1", "z"), task("t3", "z", "pending")]);
    expect(await same.annotations.ofTask("t1")).toContainEqual(annotation("plain", "2"));

    const other = await reopened.audit("pets");
    expect(await other.facts()).toEqual({
      questions: [],
      annotations: [],
      standings: new Map(),
      overrules: new Map(),
    });
    expect(await other.tasks.find("t1")).toBeUndefined();
  });

  it("refuses a second process, and keeps what a killed one wrote", async () => {
    const folder = scratchFolder();
    const script = `
      const { openSqliteStore } = await import("./connector/store/sqlite.ts");
      globalThis.store = await openSqliteStore(process.argv[1]);
      await (await store.audit("faces")).setStanding("a", "excluded");
      console.log("ready");
      setInterval(() => {}, 1000);`;
    const child = spawn(process.execPath, [
      "--import",
      "tsx",
      "--input-type=module",
      "-e",
      script,
      folder,
    ]);
    onTestFinished(() => void child.kill("SIGKILL"));
    await once(child.stdout, "data");
    expect(await refusalOf(openSqliteStore(folder))).toContain("Another ls-coverage process");

    child.kill("SIGKILL");
    await once(child, "exit");
    const store = await openSqliteStore(folder);
    expect((await (await store.audit("faces")).facts()).standings.get("a")).toBe("excluded");
    await store.close();
  });

  it("refuses a newer schema", async () => {
    const folder = scratchFolder();
    await (await openSqliteStore(folder)).close();
    new Database(join(folder, DATABASE_FILE))
      .exec("INSERT INTO schema_version VALUES (999)")
      .close();
    expect(await refusalOf(openSqliteStore(folder))).toContain("newer release");
  });

  it("leaves nothing of a migration that fails", async () => {
    const db = new Kysely({ dialect: new SqliteDialect({ database: new Database(":memory:") }) });
    await migrate(db);
    const before = await db.introspection.getTables();
    const failing = async (transaction) => {
      await transaction.schema.createTable("half").addColumn("id", "text").execute();
      throw new Error("Disk full.");
    };
    await expect(migrate(db, { migrations: [...MIGRATIONS, failing] })).rejects.toThrow(
      "Disk full.",
    );
    expect(await db.introspection.getTables()).toEqual(before);
    await migrate(db);
  });

  it("explains a damaged file, and a folder that cannot be made", async () => {
    const damaged = scratchFolder({
      [DATABASE_FILE]: "not a database, but long enough to be read as one",
    });
    expect(await refusalOf(openSqliteStore(damaged))).toContain("is damaged");
    expect(await refusalOf(openSqliteStore(scratchFile("state", "")))).toContain("--state");
  });
});
