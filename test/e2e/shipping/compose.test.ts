import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { scratchFolder } from "../../support/scratch.ts";
import { launchBrowser, logIn } from "../support/browser.ts";
import { LABEL_STUDIO_VERSION, labelStudioCommand } from "../support/install.ts";
import { OWNER } from "../support/label-studio-accounts.ts";
import { isHealthy } from "../support/label-studio-process.ts";
import { LabelingStream } from "../support/labeling-stream.ts";
import { answerFromPixels } from "../support/pixel-labeler.ts";
import { startPostgres } from "../support/postgres.ts";
import { startProcess } from "../support/process.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { writeSwatches } from "../support/swatches.ts";
import { loopbackNetwork, readImage, readServices } from "./compose-settings.ts";

/** Label Studio takes a minute to set up PostgreSQL, so by default the shared instance stands in. */
const WITH_OWN_STUDIO = Boolean(process.env.COVERAGE_FULL_COMPOSE);

const DOT_ENV = {
  LABEL_STUDIO_USERNAME: OWNER.email,
  LABEL_STUDIO_PASSWORD: OWNER.password,
  LABEL_STUDIO_API_KEY: OWNER.token,
  POSTGRES_PASSWORD: "p@ss/word: #1",
  COVERAGE_TOKEN: "a-token-for-the-dashboard",
};
const services = readServices(DOT_ENV);
const image = readImage();

it("has the settings that only containers could try", () => {
  expect(services["label-studio"].image).toBe(`heartexlabs/label-studio:${LABEL_STUDIO_VERSION}`);
  expect(new URL(services.connector.environment.COVERAGE_WEBHOOK_URL).hostname).toContain(".");
  expect(image).toMatchObject({ user: "1000:1000", env: { COVERAGE_HOST: "0.0.0.0" } });
  expect(services.connector.volumes).toEqual([`./data:${image.env.COVERAGE_ALLOW_ROOT}:ro`]);
  const published = Object.values(services).flatMap(({ ports = [] }) => ports);
  expect(published).toEqual(["127.0.0.1:8080:8080", "127.0.0.1:8477:8477"]);
});

it("runs an audit with the same settings as plain processes", { timeout: 900_000 }, async () => {
  const data = scratchFolder();
  const swatches = [0, 1, 2].map((serial) => ({
    serial,
    labels: { colour: serial === 0 ? "red" : "blue", spot: "white" } as const,
  }));
  await writeSwatches(join(data, "swatches"), swatches);

  const listening = {
    postgres: "5432",
    "label-studio": "8080",
    connector: image.env.COVERAGE_PORT,
  };
  const network = await loopbackNetwork(services, listening, {
    postgres: await startDatabase(),
    ...(!WITH_OWN_STUDIO && { "label-studio": new URL(sharedLabelStudio().url).port }),
  });
  const studioUrl = `http://localhost:${network.ports["label-studio"]}`;
  if (WITH_OWN_STUDIO) await startStudio(network);
  const env = {
    ...image.env,
    ...network.reroute(services.connector.environment),
    ...{ COVERAGE_HOST: "127.0.0.1", COVERAGE_PORT: network.ports.connector },
    ...{ COVERAGE_ALLOW_ROOT: data, COVERAGE_STATE: join(data, "state") },
  };
  const connector = startProcess("node", ["dist/connector/cli/main.js", ...image.command], { env });
  const [checker, ...check] = image.healthCheck;
  await expect.poll(async () => (await startProcess(checker, check, { env }).exited).code).toBe(0);

  const call = (path: string, body?: object) =>
    fetch(env.COVERAGE_PUBLIC_URL + path, {
      headers: {
        authorization: `Bearer ${DOT_ENV.COVERAGE_TOKEN}`,
        "content-type": "application/json",
      },
      ...(body && { method: "POST", body: JSON.stringify(body) }),
    });
  expect((await fetch(`${env.COVERAGE_PUBLIC_URL}/api/v1/audits`)).status).toBe(401);

  const audit = { dataset: { folder: "swatches" }, attributes: { colour: ["red"] }, threshold: 2 };
  const { id } = await (await call("/api/v1/audits", { ...audit, quality: "none" })).json();
  const read = async () => (await call(`/api/v1/audits/${id}`)).json();
  await expect.poll(read).toMatchObject({ status: "running", openTasks: 1, trouble: [] });
  const { labelingUrl } = await read();
  expect(new URL(labelingUrl).origin).toBe(studioUrl);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const account = { email: DOT_ENV.LABEL_STUDIO_USERNAME, password: DOT_ENV.LABEL_STUDIO_PASSWORD };
  const stream = new LabelingStream(await logIn(browser, studioUrl, account));
  await stream.page.goto(labelingUrl);
  expect(await stream.hasTask()).toBe(true);
  await answerFromPixels(stream);

  await expect
    .poll(read)
    .toMatchObject({ status: "finished", result: { mups: [{ colour: "red" }] } });
  expect(await (await call("/metrics")).text()).toMatch(
    /_count\{kind="webhook",status="20\d"\} [1-9]/,
  );
  const { code, stdout } = await connector.kill("SIGTERM");
  expect(code).toBe(0);
  expect(stdout).not.toMatch(/"level":"(warn|error)"/);
});

/** Sets up what the postgres image would, and resolves to the port. */
async function startDatabase() {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  const { POSTGRES_DB, POSTGRES_PASSWORD } = services.postgres.environment;
  const url = await postgres.newDatabase();
  const role = `create role postgres superuser login password '${POSTGRES_PASSWORD}'`;
  await postgres.run("psql", "-c", role, "-c", `create database ${POSTGRES_DB}`, url);
  return new URL(url).port;
}

async function startStudio({ ports, route }: Awaited<ReturnType<typeof loopbackNetwork>>) {
  const { command, environment } = services["label-studio"];
  const database = route(`${environment.POSTGRE_HOST}:${environment.POSTGRE_PORT}`);
  const [POSTGRE_HOST, POSTGRE_PORT] = database.split(":");
  const cwd = scratchFolder();
  const place = [
    "--internal-host",
    "127.0.0.1",
    "--port",
    ports["label-studio"],
    "--data-dir",
    cwd,
  ];
  const studio = startProcess(labelStudioCommand, [...command.slice(1), ...place], {
    cwd,
    env: { ...environment, POSTGRE_HOST, POSTGRE_PORT, HOME: cwd },
  });
  const isUpOrDead = async () =>
    !studio.isRunning() || isHealthy(`http://${route("label-studio:8080")}`);
  await expect.poll(isUpOrDead, { timeout: 600_000, interval: 500 }).toBe(true);
  expect(studio.isRunning(), studio.output.stderr).toBe(true);
}
