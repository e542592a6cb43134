import { taskFileReader } from "../datasets/label-studio-project/files.ts";
import type { Notify } from "../errors.ts";
import type { AddressOptions } from "../http/listen.ts";
import { cleanUpLabelStudio } from "../label-studio/clean-up.ts";
import { LabelStudioClient } from "../label-studio/client.ts";
import { Connection } from "../label-studio/connection.ts";
import { type Credentials, credentialsFrom } from "../label-studio/credentials.ts";
import type { Audit } from "../model/audit.ts";
import { checkAudit } from "./audit-checks.ts";
import type { Check, Checkup } from "./checkup.ts";
import type { SampleOptions } from "./crop-sample.ts";
import { checkReferees, checkToken, checkVersion } from "./instance-checks.ts";
import { checkServedPictures } from "./picture-checks.ts";
import { type Probe, startProbe } from "./probe.ts";
import { memoryStore, Trial } from "./trial.ts";

export interface Examination extends SampleOptions {
  /** Left out: only the instance and the addresses are checked. */
  readonly auditFile?: string | undefined;
  readonly address: AddressOptions;
  readonly env: NodeJS.ProcessEnv;
}

type Subject = Pick<Audit, "attributes" | "grids">;

interface Instance {
  readonly credentials: Credentials;
  readonly connection: Connection;
  readonly client: LabelStudioClient;
  readonly email: string;
}

const STAND_IN: Subject = {
  attributes: [{ name: "age", values: [{ value: "adult", examples: [] }] }],
  grids: "connector",
};
const TRIAL_CHECKS: readonly Check[] = ["config", "queue", "webhook"];

/** Makes every check that what has passed so far allows. */
export async function examine(checkup: Checkup, examination: Examination): Promise<void> {
  const { auditFile, address, env } = examination;
  const audit =
    auditFile === undefined ? undefined : await checkAudit(checkup, auditFile, examination, env);
  const subject = audit ?? STAND_IN;
  const isEmbedded = auditFile !== undefined && !env.LABEL_STUDIO_URL?.trim();
  if (isEmbedded) {
    checkup.skip(["token"], "LABEL_STUDIO_URL is not set, so labelers get the built-in editor.");
  }
  const instance = isEmbedded ? undefined : await checkInstance(checkup, env);
  const referees = audit?.quality.referees;
  if (instance && referees) {
    await checkup.attempt("referees", () => checkReferees(checkup, instance.client, referees));
  }

  const probe = await checkup.attempt("port", () => startProbe(address));
  if (!probe) return checkup.skip([...TRIAL_CHECKS, "pictures"], "Needs the port.");
  try {
    checkup.pass("port", `The connector can listen on ${address.host}, as ${probe.publicUrl}.`);
    if (instance) await runTrial(checkup, instance, subject, probe, address);
    else if (isEmbedded) await checkServedPictures(checkup, probe, undefined);
    else checkup.skip([...TRIAL_CHECKS, "pictures"], "Needs Label Studio.");
  } finally {
    await probe.close();
  }
}

function checkInstance(checkup: Checkup, env: NodeJS.ProcessEnv): Promise<Instance | undefined> {
  return checkup.attempt("token", async () => {
    const credentials = credentialsFrom(env);
    const connection = new Connection(credentials);
    const client = new LabelStudioClient(connection);
    const email = await checkToken(checkup, client, credentials.token);
    await checkup.attempt("version", () => checkVersion(checkup, client));
    return { credentials, connection, client, email };
  });
}

async function runTrial(
  checkup: Checkup,
  instance: Instance,
  subject: Subject,
  probe: Probe,
  address: AddressOptions,
): Promise<void> {
  const { credentials, client, email } = instance;
  const store = memoryStore(probe.auditId);
  try {
    const warn: Notify = (notice) => checkup.add("config", "warning", notice);
    const trial = await checkup.attempt("config", () =>
      Trial.start(client, subject, probe, store, warn),
    );
    if (trial) {
      checkup.pass("config", "A trial project with the labeling config is accepted.");
      await checkAnswering(checkup, trial, email, address);
    } else {
      checkup.skip(["queue", "webhook"], "Needs the trial project.");
    }
    if (subject.grids === "connector") await checkServedPictures(checkup, probe, client);
    else if (trial) await checkStoredPictures(checkup, trial, instance);
    else checkup.skip(["pictures"], "Needs the trial project.");
  } finally {
    await checkup.attempt("clean-up", async () => {
      const removed = await cleanUpLabelStudio(credentials, store);
      if (removed.length > 0) checkup.pass("clean-up", "The trial project is deleted.");
    });
  }
}

async function checkAnswering(
  checkup: Checkup,
  trial: Trial,
  email: string,
  { webhookUrl }: AddressOptions,
): Promise<void> {
  const works = await checkup.attempt("queue", () => trial.work(email).then(() => true));
  if (!works) return checkup.skip(["webhook"], "Needs the queue.");
  checkup.pass("queue", "Tasks are handed out and withdrawn, and polling finds an answer.");
  if (webhookUrl === false) return checkup.skip(["webhook"], "Turned off by --no-webhook.");
  await checkup.attempt("webhook", async () => {
    const problem = await trial.webhookProblem();
    if (!problem) return checkup.pass("webhook", "An answer arrives by webhook, with its secret.");
    // Polling carries the audit, so only an address that was given on purpose has to work.
    checkup.add("webhook", webhookUrl ? "failed" : "warning", problem);
  });
}

async function checkStoredPictures(
  checkup: Checkup,
  trial: Trial,
  { connection }: Instance,
): Promise<void> {
  await checkup.attempt("pictures", async () => {
    const address = await trial.storePicture();
    await taskFileReader(connection)(address.slice(address.lastIndexOf("/data/")));
    checkup.pass("pictures", "Label Studio stores a picture, and serves it.");
  });
}
