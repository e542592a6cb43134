import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import Database from "better-sqlite3";
import { Kysely, SqliteDialect } from "kysely";
import { describe, expect, it, onTestFinished } from "vitest";
import { MIGRATIONS, migrate } from "../../connector/store/migrations.ts";
import { DATABASE_FILE, openSqliteStore } from "../../connector/store/sqlite.ts";
import { refusalOf, scratchFile, scratchFolder } from "../support/scratch.ts";
import { begun } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";
import { testStoreContract } from "./contract.ts";
import { expectFirstFormatGoesOn } from "./fixture.ts";

describe("the store on SQLite", () => {
  testStoreContract(async () => {
    const folder = scratchFolder();
    return async () => {
      const store = await openSqliteStore(folder);
      onTestFinished(() => store.close());
      return store;
    };
  });

  it("does not write a listing again that it holds already", async () => {
    const folder = scratchFolder();
    const store = await openSqliteStore(folder);
    onTestFinished(() => store.close());
    const { images } = await store.audit("faces");
    const listing = { images: ["a.jpg"], removed: [], known: new Map([["a.jpg", { age: null }]]) };
    await images.setListing(listing);
    const database = new Database(join(folder, DATABASE_FILE));
    database.exec(
      "CREATE TRIGGER t BEFORE UPDATE ON listings BEGIN SELECT RAISE(FAIL, 'written'); END",
    );
    database.close();
    await images.setListing(structuredClone(listing));
    await expect(images.setListing({ ...listing, known: undefined })).rejects.toThrow("written");
  });

  it("refuses a second process but not a guest, and keeps what a killed one wrote", async () => {
    const folder = scratchFolder();
    const script = `
      const { openSqliteStore } = await import("./connector/store/sqlite.ts");
      globalThis.store = await openSqliteStore(process.argv[1]);
      const audit = await store.audit("faces");
      await audit.setStanding("a", "excluded");
      await audit.control.publish({ status: "running" });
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
    const guest = await openSqliteStore(folder, { asGuest: true });
    const isRunning = async () => guest.isRunning(await guest.named("faces"));
    expect(await isRunning()).toBe(true);

    child.kill("SIGKILL");
    await once(child, "exit");
    expect(await isRunning()).toBe(false);
    await guest.close();
    const store = await openSqliteStore(folder);
    expect((await (await store.audit("faces")).facts()).standings.get("a")).toBe("excluded");
    await store.close();
  });

  it("goes on with a store of the first format", () => expectFirstFormatGoesOn());

  it("goes on from a backup taken in mid-audit", async () => {
    const audit = await begun(await toyAudit({ images: 36 }));
    const answered = (count) => audit.work(() => audit.handle.view.result().tasks >= count);
    const state = scratchFolder();
    await answered(1);
    const source = new Database(join(audit.host.state, DATABASE_FILE));
    await source.backup(join(state, DATABASE_FILE)).finally(() => source.close());
    await answered(2);
    const again = await (await audit.host.restart({ state })).start(audit.toy);
    expect((await again.finish()).result).toMatchObject({ tasks: 6, groups: [{ atMost: 4 }] });
  });

  it("refuses a newer schema", async () => {
    const folder = scratchFolder();
    await (await openSqliteStore(folder)).close();
    new Database(join(folder, DATABASE_FILE))
      .exec("INSERT INTO schema_version VALUES (999)")
      .close();
    expect(await refusalOf(openSqliteStore(folder))).toContain("newer release");
  });

  it("rates the first format's labelers anew, and keeps an auditor's word on them", async () => {
    const db = new Kysely({ dialect: new SqliteDialect({ database: new Database(":memory:") }) });
    await migrate(db, { migrations: MIGRATIONS.slice(0, 1) });
    await db.insertInto("audits").values({ id: "1", name: "faces", created_at: "" }).execute();
    const rows = ["excluded", "failed-rating", "reinstated"].map((standing) => ({
      audit_id: "1",
      labeler: standing,
      standing,
    }));
    await db.insertInto("standings").values(rows).execute();
    await migrate(db);
    expect(await db.selectFrom("standings").selectAll().execute()).toEqual([rows[0], rows[2]]);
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
