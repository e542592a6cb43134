import type { CreateTableBuilder, Kysely } from "kysely";
import { UserError } from "../errors.ts";
import type { Tables } from "./schema.ts";

export type Migration = (db: Kysely<Tables>) => Promise<void>;

export interface MigrateOptions {
  readonly migrations?: readonly Migration[];
  readonly takeTurn?: (transaction: Kysely<Tables>) => Promise<unknown>;
}

/** Append only: a database's version is the number of these that it has had. */
export const MIGRATIONS: readonly Migration[] = [createTables, addRulings, addMarks, addNearCopies];

/**
 * Kysely's own migrator uses no transaction on SQLite, so a crash could leave half a schema.
 * `takeTurn` keeps out other processes that start at the same moment.
 */
export async function migrate(
  db: Kysely<Tables>,
  { migrations = MIGRATIONS, takeTurn }: MigrateOptions = {},
): Promise<void> {
  await db.transaction().execute(async (transaction) => {
    await takeTurn?.(transaction);
    await transaction.schema
      .createTable("schema_version")
      .ifNotExists()
      .addColumn("version", "integer", (column) => column.primaryKey())
      .execute();
    const applied = await transaction.selectFrom("schema_version").select("version").execute();
    const version = Math.max(0, ...applied.map((row) => row.version));
    if (version > migrations.length) {
      throw new UserError(
        "store-too-new",
        `The stored audits were written by a newer release (schema ${version}; this release knows up to ${migrations.length}).`,
        "Upgrade label-studio-coverage. Nothing was changed.",
      );
    }
    for (const [index, migration] of migrations.entries()) {
      if (index < version) continue;
      await migration(transaction);
      await transaction
        .insertInto("schema_version")
        .values({ version: index + 1 })
        .execute();
    }
  });
}

async function createTables(db: Kysely<Tables>): Promise<void> {
  await db.schema
    .createTable("audits")
    .addColumn("id", "text", (column) => column.primaryKey())
    .addColumn("name", "text", (column) => column.notNull().unique())
    .addColumn("created_at", "text", (column) => column.notNull())
    .addColumn("definition", "text")
    .addColumn("adjustments", "text", (column) => column.notNull().defaultTo("{}"))
    .addColumn("paused", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("wanted", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("served", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("bulletin", "text")
    .addColumn("webhook_secret_digest", "text")
    .addColumn("queue_state", "text")
    .execute();
  await auditTable(db, "questions", ["audit_id", "id"], ["id", "purpose", "question"])
    .addColumn("position", "integer", (column) => column.notNull())
    .addUniqueConstraint("questions_order", ["audit_id", "position"])
    .execute();
  await auditTable(
    db,
    "tasks",
    ["key"],
    ["key", "assignment_id", "question_id", "avoid", "data_digest", "state", "created_at"],
  )
    .addColumn("ref", "text")
    .execute();
  await db.schema.createIndex("tasks_state").on("tasks").columns(["audit_id", "state"]).execute();
  await auditTable(
    db,
    "annotations",
    ["audit_id", "id"],
    ["id", "task_key", "question_id", "labeler", "state", "result", "updated_at", "received_at"],
  )
    .addColumn("answer", "text")
    .addColumn("seconds", "double precision")
    .execute();
  await db.schema.createIndex("annotations_task").on("annotations").column("task_key").execute();
  await auditTable(db, "standings", ["audit_id", "labeler"], ["labeler", "standing"]).execute();
  await auditTable(db, "overrules", ["audit_id", "image"], ["image", "labels"]).execute();
  await auditTable(db, "listings", ["audit_id"], ["digest"])
    .addColumn("content", "bytea", (column) => column.notNull())
    .execute();
  await auditTable(db, "image_notes", ["audit_id", "position"], ["notes"])
    .addColumn("position", "integer", (column) => column.notNull())
    .execute();
  await auditTable(db, "inbox", ["audit_id", "id"], ["id", "body", "received_at"]).execute();
  await auditTable(db, "embedded_links", ["audit_id"], ["secret"]).execute();
  await auditTable(
    db,
    "embedded_holds",
    ["audit_id", "task_key"],
    ["task_key", "labeler", "expires_at"],
  )
    .addColumn("in_hand", "integer", (column) => column.notNull())
    .execute();
  await auditTable(
    db,
    "embedded_submissions",
    ["audit_id", "task_key", "labeler"],
    ["task_key", "labeler", "updated_at"],
  )
    .addColumn("result", "text")
    .addColumn("seconds", "double precision")
    .addColumn("delivered", "integer", (column) => column.notNull())
    .execute();
  await db.schema
    .createIndex("embedded_submissions_delivered")
    .on("embedded_submissions")
    .columns(["audit_id", "delivered"])
    .execute();
}

async function addRulings(db: Kysely<Tables>): Promise<void> {
  await auditTable(db, "rulings", ["audit_id", "image", "pattern"], ["image", "pattern"])
    .addColumn("is_member", "integer", (column) => column.notNull())
    .addColumn("position", "integer", (column) => column.notNull())
    .execute();
  for (const name of ["decided", "heeded"]) {
    await db.schema
      .alterTable("audits")
      .addColumn(name, "integer", (column) => column.notNull().defaultTo(0))
      .execute();
  }
  // The rules of counting change with this schema, which may reopen an audit as a decision does.
  await db.updateTable("audits").set({ decided: 1 }).execute();
  // The rating is derived from the answers, and used to bar people who merely disagreed.
  await db.deleteFrom("standings").where("standing", "=", "failed-rating").execute();
}

async function addMarks(db: Kysely<Tables>): Promise<void> {
  await db.schema.alterTable("tasks").addColumn("mark", "integer").execute();
}

async function addNearCopies(db: Kysely<Tables>): Promise<void> {
  await auditTable(db, "comparisons", ["audit_id", "position"], ["image", "digest", "resembles"])
    .addColumn("position", "integer", (column) => column.notNull())
    .addColumn("signature", "bytea", (column) => column.notNull())
    .execute();
  await auditTable(db, "splits", ["audit_id", "image"], ["image"]).execute();
}

/** A table whose rows go when their audit does. */
function auditTable(
  db: Kysely<Tables>,
  name: string,
  primaryKey: string[],
  requiredText: readonly string[],
): CreateTableBuilder<string, string> {
  let table: CreateTableBuilder<string, string> = db.schema
    .createTable(name)
    .addColumn("audit_id", "text", (column) =>
      column.notNull().references("audits.id").onDelete("cascade"),
    );
  for (const text of requiredText) {
    table = table.addColumn(text, "text", (column) => column.notNull());
  }
  return table.addPrimaryKeyConstraint(`${name}_key`, primaryKey);
}
