// What the documentation of Enterprise and the hosted service describes, put before a real
// Label Studio. It shows how the connector takes those rules, not that they are the real ones.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, it } from "vitest";
import { toyAudit } from "../support/toy-audit.ts";
import { FOUR_RED } from "./run/checks.ts";
import { chose, createSourceProject } from "./source-project/source-project.ts";
import { startCommand, startConnector } from "./support/connector.ts";
import { forbidden, startHostedProxy } from "./support/hosted-proxy.ts";
import { IMPORTS_IN_BACKGROUND } from "./support/label-studio-process.ts";
import { startProxy } from "./support/proxy.ts";
import { scriptedLabeler } from "./support/scripted-labeler.ts";
import { sharedLabelStudio } from "./support/shared-label-studio.ts";

const labelStudio = sharedLabelStudio();

async function projectsOf(auditFile: string) {
  const [, name] = /^name: (.+)$/m.exec(await readFile(auditFile, "utf8"));
  return (await labelStudio.api("GET", `/api/projects/?title=${name}`)).results;
}

it("stores pictures and writes back within the rate limits, with no right to webhooks", async () => {
  const { folder, file, truth, rewrite } = await toyAudit({ images: 24, grids: "label-studio" });
  const read = async (name: string) => [name, await readFile(join(folder, "images", name))];
  const source = await createSourceProject(labelStudio);
  await source.addLocalFiles(Object.fromEntries(await Promise.all([...truth.keys()].map(read))));
  const colourOf = (address: string) => truth.get(/\d+\.png$/.exec(address)[0]).colour;
  const { images } = await source.open();
  const labels = new Map(images.map((image) => [image, { colour: colourOf(image) }]));
  rewrite({ dataset: { labelStudioProject: source.id, writeBack: true } });

  let writeBacks = 0;
  const { url, passed, turnedAway } = await startHostedProxy(labelStudio.url, ({ path }) => {
    if (path.startsWith("/api/webhooks")) return forbidden();
    // As if another program had just used the token.
    const isFirstWriteBack = path.endsWith("/import/predictions") && writeBacks++ === 0;
    return isFirstWriteBack ? new Response("", { status: 429 }) : undefined;
  });
  const hosted = { ...labelStudio, url };
  const connector = startConnector(hosted, file);
  await (await scriptedLabeler(labelStudio, connector, labels)).work();
  expect((await connector.result()).groups).toMatchObject(FOUR_RED);
  expect(connector.output.stderr).toMatch(/refuses a webhook.*\n.*manage webhooks/);
  expect(connector.output.stderr).not.toContain("Waiting for it");
  expect(connector.output.stderr.includes("must be members")).toBe(IMPORTS_IN_BACKGROUND);

  const written = (await source.tasks()).filter(({ predictions }) => predictions.length > 0);
  expect(written.filter(({ data }) => colourOf(data.photo) === "red")).toHaveLength(4);
  expect(written.map(({ predictions }) => predictions.map(({ result }) => result))).toEqual(
    written.map(({ data }) => [chose(colourOf(data.photo))]),
  );
  expect(await projectsOf(file)).toMatchObject([{ is_published: true }, { is_published: true }]);
  expect(passed.filter(({ path }) => path.includes("all=true"))).toEqual([]);
  expect(passed.some(({ path }) => path.includes("/imports/"))).toBe(IMPORTS_IN_BACKGROUND);
  expect(turnedAway.length).toBeLessThan(passed.length / 8);

  expect(await startCommand(hosted, ["clean-up", file, "--yes"]).exited).toMatchObject({ code: 0 });
  expect(await projectsOf(file)).toEqual([]);
});

it("puts both projects in the workspace, and says who must be a member", async () => {
  const { file } = await toyAudit({ images: 6, grids: "label-studio" });
  const workspaces: unknown[] = [];
  const url = await startProxy(labelStudio.url, async ({ method, path, body }, send) => {
    if (path === "/api/version/") return Response.json({ release: "2.30", edition: "Enterprise" });
    if (path === "/api/workspaces/") return Response.json([{ id: 7, title: "Street scenes" }]);
    if (path.startsWith("/api/webhooks")) return forbidden();
    if (method !== "GET" && /^\/api\/projects\/(\d+\/)?$/.test(path)) {
      const fields = JSON.parse(String(body));
      if (fields.is_published) return Response.json({ detail: "Not now." }, { status: 400 });
      workspaces.push(fields.workspace);
    }
    return send();
  });
  const start = (workspace: string, studio = { ...labelStudio, url }) =>
    startConnector(studio, file, {
      args: ["--no-webhook"],
      env: { COVERAGE_LABEL_STUDIO_WORKSPACE: workspace },
    });

  const mistyped = await start("Street scene").exited;
  expect(mistyped.stderr).toMatch(/sees no workspace "Street scene".*\n.*"Street scenes"/);
  expect({ code: mistyped.code, workspaces }).toEqual({ code: 1, workspaces: [] });

  // The second start moves the projects that the first has made.
  for (const workspace of ["street scenes", "8"]) {
    const connector = start(workspace);
    const project = await connector.projectId();
    const { stderr } = await connector.kill("SIGINT");
    expect(stderr).toContain(`members of project ${project}, and of project`);
    expect(stderr).toMatch(/would not publish it: Not now.*\n.*Personal Sandbox/);
    expect(stderr).not.toContain("webhook");
  }
  expect(workspaces).toEqual([7, 7, 8, 8]);
});
