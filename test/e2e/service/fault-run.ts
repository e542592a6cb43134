import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import type { Random } from "../../../connector/engine/random.ts";
import { StoreUnavailableError } from "../../../connector/store/backend.ts";
import { openStore } from "../../../connector/store/open-store.ts";
import type { ToyAudit } from "../../support/toy-audit.ts";
import type { LabelStudio } from "../support/label-studio.ts";
import { startProxy } from "../support/proxy.ts";
import { scriptedLabeler } from "../support/scripted-labeler.ts";

/** A toy audit's store, read from outside the connector. It waits out a database that is down. */
export async function storeReader(toy: ToyAudit, name: string, databaseUrl?: string) {
  const state = join(toy.folder, ".coverage");
  const store = await openStore({ state, databaseUrl }, { asGuest: true });
  onTestFinished(() => store.close());
  return async (read) => {
    for (; ; await sleep(100)) {
      try {
        return await read(store.withId((await store.named(name)).id));
      } catch (error) {
        if (!(error instanceof StoreUnavailableError)) throw error;
      }
    }
  };
}

/** Simulated labelers who keep working in Label Studio, whatever becomes of the connector. */
export function keepLabeling(labelStudio: LabelStudio, { toy, project, read, tokens, pauseMs }) {
  const questions = new Map();
  let isOver = false;
  const lookUp = {
    auditFile: toy.file,
    projectId: async () => project,
    questionOf: (key: string) => questions.get(key),
    isRunning: () => !isOver,
  };
  const working = tokens.map(async (token) => {
    const labeler = await scriptedLabeler(labelStudio, lookUp, toy.truth, token);
    for (let task = await labeler.take(); task; task = await labeler.take()) {
      const key = task.data.coverage_key;
      questions.set(key, (await read((store) => store.tasks.find(key))).assignment.asked.question);
      await labeler.answer(task);
      await sleep(pauseMs);
    }
  });
  const stop = () => {
    isOver = true;
    return Promise.all(working);
  };
  onTestFinished(stop);
  return stop;
}

/** Stands for a bad network between Label Studio and the connector, and notes what was acknowledged. */
export async function unreliableWebhooks(target: string, random: Random) {
  const acknowledged: { key: string; id: number }[] = [];
  const counts = { dropped: 0, doubled: 0, delayed: 0 };
  const url = await startProxy(target, async ({ body }, send) => {
    const deliver = async () => {
      const { task, annotation } = JSON.parse(body.toString());
      const response = await send().catch(() => undefined);
      // Skips are no answers: the connector makes them itself, to keep people from a task.
      if (response?.ok && annotation?.was_cancelled === false)
        acknowledged.push({ key: task.data.coverage_key, id: annotation.id });
    };
    const fate = (["dropped", "doubled", "delayed"] as const)[Math.floor(random() * 5)];
    if (fate) counts[fate]++;
    if (fate === "delayed" || fate === "doubled") setTimeout(deliver, random() * 2000).unref();
    if (fate !== "delayed" && fate !== "dropped") await deliver();
    return new Response(null, { status: 204 });
  });
  return { url, acknowledged, counts };
}

/** Asked before Label Studio is polled again, which would hide a loss. */
export async function expectStored(read, acknowledged) {
  const answers = [...acknowledged];
  const stored = await read(async (store) => {
    const waiting = await Promise.all(
      (await store.inbox.waiting()).map((id) => store.inbox.body(id)),
    );
    return [
      ...waiting.map((body) => `${body?.task?.data.coverage_key}:${body?.annotation?.id}`),
      ...(await store.annotations.answers()).map(({ id }) => id),
    ];
  });
  expect(stored).toEqual(expect.arrayContaining(answers.map(({ key, id }) => `${key}:${id}`)));
}
