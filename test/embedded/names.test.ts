import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, it } from "vitest";
import { personKey } from "../../connector/model/labeler-names.ts";
import { DATABASE_FILE } from "../../connector/store/sqlite.ts";
import { runCommand } from "../support/run-command.ts";
import { toyAudit } from "../support/toy-audit.ts";
import { embeddedAudit } from "./embedded-host.ts";

it.each([
  ["Ana Li", "ana  li "],
  ["Ana Li", "Ana\u00a0\u200b Li"],
  ["Ana Li", "A\u200dn\ufeffa\u00ad Li\ufe0f\u3164"],
  ["Ana Li", "Ａｎａ　Ｌｉ"],
  ["José", "JOSE\u0301"],
  ["Weiß", "WEISS"],
  ["İpek", "ipek"],
  ["O'Neil-Li", "O’Neil‑Li"],
])("%j and %j are one person", (one, other) => {
  expect(personKey(one)).toBe(personKey(other));
});

it("keeps apart names that look different", () => {
  expect(new Set(["Li An", "Lian", "Lián", "Lian 2", "李安", "李岸"].map(personKey)).size).toBe(6);
});

it("counts as one two spellings that join before either answers, and says that names are typed", async () => {
  const { handle, host, post, work } = await embeddedAudit(
    await toyAudit({ images: 18, quality: "standard" }),
  );
  const joined = [];
  for (const labeler of ["Ana Li", "ana l\u200di"]) joined.push(await post("join", { labeler }));
  await Promise.all(joined.map(({ labeler }) => work(labeler)));
  expect(handle.view.result()).toMatchObject({ judgedBy: "one-person", labelers: { length: 1 } });
  const report = await fetch(`${host.ownUrl}/api/v1/audits/${handle.id}/report?format=markdown`);
  expect(await report.text()).toContain("Names in the built-in editor are unverified");
});

it("reads as one the spellings that a store holds already, and so their standings", async () => {
  const toy = await toyAudit({ images: 18, quality: "standard" });
  const { host, work } = await embeddedAudit(toy);
  await Promise.all(["Ana Li", "Bo"].map(work));
  await host.close();
  const run = async (...args) =>
    JSON.parse((await runCommand(...args, toy.file, "--state", host.state)).stdout);
  const report = () => run("report", "--format", "json");
  const change = (statement) =>
    new Database(join(host.state, DATABASE_FILE)).exec(statement).close();
  expect((await report()).labelers).toHaveLength(2);

  change("update annotations set labeler = 'ana li' where labeler = 'Bo'");
  expect(await report()).toMatchObject({
    judgedBy: "one-person",
    labelers: [{ labeler: "Ana Li" }],
  });
  change("insert into standings select id, 'ana li', 'excluded' from audits");
  expect((await report()).labelers).toMatchObject([{ status: "excluded" }]);
  await run("labelers", "--json", "--reinstate", "ANA  LI");
  expect((await report()).labelers).toMatchObject([{ status: "counted" }]);
});
