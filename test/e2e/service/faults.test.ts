import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, it } from "vitest";
import { createRandom, randomBelow } from "../../../connector/engine/random.ts";
import { expectTrueResult } from "../../support/random-audits.ts";
import { toyAudit } from "../../support/toy-audit.ts";
import { expectTidyProject } from "../run/checks.ts";
import { startCommand, startConnector } from "../support/connector.ts";
import { freePort } from "../support/label-studio-process.ts";
import { type Postgres, startPostgres } from "../support/postgres.ts";
import { startProxy } from "../support/proxy.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { expectStored, keepLabeling, storeReader, unreliableWebhooks } from "./fault-run.ts";

/** The long run: COVERAGE_FAULT_KILLS=100. The seed fixes the plan, though not the timing. */
const KILLS = Number(process.env.COVERAGE_FAULT_KILLS ?? 4);
const SEED = Number(process.env.COVERAGE_FAULT_SEED ?? 1);
/** After the start. A slow machine gets longer, or the connector would never get to do anything. */
const LIFE_MS = 1500;
const STRATEGIES = ["pick", "yes-no", "paper", "baseline"];
const attributes = [{ name: "colour", values: ["red", "blue"] }];

const labelStudio = sharedLabelStudio();
let postgres: Postgres;
let tokens: string[];
beforeAll(async () => {
  postgres = await startPostgres();
  tokens = [
    labelStudio.legacyToken,
    (await labelStudio.addUser(`${randomUUID()}@example.com`)).token,
  ];
});
afterAll(() => postgres.stop());

/** Runs one audit to its end, killing the connector until `tally` has enough kills. */
async function auditUnderFire(index: number, databaseUrl: string | undefined, tally) {
  const random = createRandom(SEED, `audit ${index}`);
  const [name, strategy] = [`faults-${randomUUID()}`, STRATEGIES[index % STRATEGIES.length]];
  const images = strategy === "baseline" ? 30 : 120;
  const red = 3 + randomBelow(4, random);
  const toy = await toyAudit({
    name,
    strategy,
    images,
    red,
    groups: undefined,
    quality: "standard",
  });
  const port = await freePort();
  const network = await unreliableWebhooks(`http://127.0.0.1:${port}`, random);
  const args = ["--port", String(port), "--webhook-url", network.url, "--idle-seconds", "20"];
  const start = () =>
    startConnector(labelStudio, toy.file, { args, env: { COVERAGE_DATABASE_URL: databaseUrl } });

  const began = Date.now();
  let connector = start();
  const project = await connector.projectId();
  const startMs = Date.now() - began;
  const read = await storeReader(toy, name, databaseUrl);
  const stopLabeling = keepLabeling(labelStudio, { toy, project, read, tokens, pauseMs: 300 });

  for (; tally.kills < KILLS; connector = start()) {
    // One kill in five comes while the connector is starting.
    const isEarly = random() < 0.2;
    if (!isEarly) await connector.projectId();
    if (!isEarly && databaseUrl && tally.kills >= tally.restarts * 10) {
      await postgres.restart();
      tally.restarts++;
    }
    await sleep(random() * (isEarly ? startMs : Math.max(LIFE_MS, startMs)));
    if ((await connector.kill("SIGKILL")).code !== null) break;
    tally.kills++;
    await expectStored(read, network.acknowledged);
  }
  await connector.result();
  await stopLabeling();
  // A spare task may have been answered as the audit ended.
  const result = await start().result();
  expectTrueResult(result, toy.truth, { attributes, threshold: 5 });
  await expectTidyProject(labelStudio, project, result);
  const counts = {
    ...network.counts,
    acknowledged: network.acknowledged.length,
    answers: result.tasks,
  };
  for (const [key, count] of Object.entries(counts)) tally[key] = (tally[key] ?? 0) + count;
}

it.each(["SQLite", "PostgreSQL"])(
  `on %s, ${KILLS} SIGKILLs and bad webhooks lose no answer, double no task and change no verdict`,
  async (database) => {
    const databaseUrl = database === "SQLite" ? undefined : await postgres.newDatabase();
    const tally = { audits: 0, kills: 0, restarts: 0 };
    while (tally.kills < KILLS) await auditUnderFire(tally.audits++, databaseUrl, tally);
    expect(tally.acknowledged).toBeGreaterThan(0);
    console.info(database, JSON.stringify(tally));
  },
  300_000 + KILLS * 30_000,
);

it("of two replicas, the other finishes the audit when the one that runs it is killed", async () => {
  const name = `replicas-${randomUUID()}`;
  const toy = await toyAudit({ name, images: 72, groups: undefined });
  const databaseUrl = await postgres.newDatabase();
  const ports = [await freePort(), await freePort()];
  let alive = ports;
  let turn = 0;
  const balancer = await startProxy("", (request) =>
    fetch(`http://127.0.0.1:${alive[turn++ % alive.length]}${request.path}`, request),
  );
  const serve = (port: number) =>
    startCommand(
      labelStudio,
      ["serve", toy.file, "--port", String(port), "--public-url", balancer],
      {
        COVERAGE_DATABASE_URL: databaseUrl,
      },
    );
  const auditAt = async (port: number) =>
    (await (await fetch(`http://127.0.0.1:${port}/api/v1/audits`)).json()).items[0];

  const first = serve(ports[0]);
  await expect
    .poll(() => auditAt(ports[0]), { timeout: 120_000 })
    .toMatchObject({ status: "running" });
  const second = serve(ports[1]);
  await expect
    .poll(() => auditAt(ports[1]), { timeout: 120_000 })
    .toMatchObject({ status: "running" });
  const read = await storeReader(toy, name, databaseUrl);
  const { projectId: project } = await read((store) => store.queueState());
  const stopLabeling = keepLabeling(labelStudio, { toy, project, read, tokens, pauseMs: 300 });
  const answers = () => read(async (store) => (await store.annotations.answers()).length);
  await expect.poll(answers).toBeGreaterThanOrEqual(3);
  await first.kill("SIGKILL");
  alive = [ports[1]];
  const answersAtKill = await answers();

  await expect
    .poll(() => auditAt(ports[1]), { timeout: 120_000 })
    .toMatchObject({ status: "finished" });
  await stopLabeling();
  const { code, stdout } = await second.kill("SIGTERM");
  const log = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([code, log.at(-1).code]).toEqual([0, "stopped"]);
  expect(log).toContainEqual(
    expect.objectContaining({ audit: name, msg: "The audit has finished." }),
  );
  for (const secret of [postgres.password, labelStudio.legacyToken])
    expect(stdout).not.toContain(secret);

  const env = { COVERAGE_DATABASE_URL: databaseUrl };
  const report = await startCommand(
    labelStudio,
    ["report", toy.file, "--format", "json", "--output", "-"],
    env,
  ).exited;
  const result = JSON.parse(report.stdout);
  expect(result.tasks).toBeGreaterThan(answersAtKill);
  expectTrueResult(result, toy.truth, { attributes, threshold: 5 });
  await expectTidyProject(labelStudio, project, result);
});
