import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, it } from "vitest";
import { AuditStore } from "../../connector/store/audit-store.ts";
import { migrate } from "../../connector/store/migrations.ts";
import { DATABASE_FILE, openSqliteStore } from "../../connector/store/sqlite.ts";
import { onDatabase } from "../../connector/store/sqlite-connection.ts";
import { copyInMemory } from "../../connector/store/sqlite-copy.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";

it("names a full disk as the cause, also within a transaction, and goes on once there is room", async () => {
  const database = new Database(":memory:");
  const db = onDatabase(database, "/state");
  await migrate(db);
  await db.insertInto("audits").values({ id: "1", name: "faces", created_at: "" }).execute();
  const audit = new AuditStore(db, "1");
  const write = () => audit.atomically(({ inbox }) => inbox.add("x".repeat(100_000)));
  database.pragma("max_page_count = 1");
  expect(await refusalOf(write())).toContain("/state cannot be written: database or disk is full");
  database.pragma("max_page_count = 1000");
  await write();
  expect(await audit.inbox.waiting()).toHaveLength(1);
});

it("copies a store into memory with what is only in its log, and once it is closed", async () => {
  const folder = scratchFolder();
  const store = await openSqliteStore(folder);
  await store.audit("faces");
  const names = () =>
    copyInMemory(join(folder, DATABASE_FILE)).prepare("select name from audits").pluck().all();
  expect(names()).toEqual(["faces"]);
  await store.close();
  expect(names()).toEqual(["faces"]);
});
