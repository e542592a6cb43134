import { once } from "node:events";
import { createServer } from "node:http";
import { inspect } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { z } from "zod";
import { Connection } from "../../connector/label-studio/connection.ts";
import { runImport } from "../../connector/label-studio/imports.ts";
import { annotation } from "../../connector/label-studio/replies.ts";
import { QueueUnavailableError } from "../../connector/queue/task-queue.ts";
import { refusalOf } from "../support/scratch.ts";

const TOKEN = "secret-token";
const GET = { method: "GET", path: "/api/thing" } as const;
const reply = z.object({ id: z.number() });

/** A server that gives these replies in turn, and the last from then on. Status 0 hangs up. */
async function connectTo(...replies: [status: number, body?: string, headers?: object][]) {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    const [status, body, headers] = replies[Math.min(requests.length, replies.length - 1)];
    requests.push(request.url);
    if (status === 0) response.destroy();
    else response.writeHead(status, { ...headers }).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  return { requests, connection: new Connection({ url, token: TOKEN }) };
}

describe("a connection", () => {
  it("retries a read through passing failures", async () => {
    const { connection } = await connectTo([0], [503], [200, '{"id":1}']);
    expect(await connection.request(GET, reply)).toEqual({ id: 1 });
  });

  it("never repeats a POST, and keeps the token out of the error", async () => {
    const { connection, requests } = await connectTo([0]);
    const error = await connection.request({ ...GET, method: "POST" }, reply).catch((e) => e);
    expect(error).toBeInstanceOf(QueueUnavailableError);
    expect(inspect(error, { depth: null })).not.toContain(TOKEN);
    expect(requests).toHaveLength(1);
  });

  it.each(["GET", "POST", "PATCH", "DELETE"])(
    "repeats a %s that met a rate limit",
    async (method) => {
      const { connection, requests } = await connectTo([429], [200, '{"id":1}']);
      expect(await connection.request({ ...GET, method }, reply)).toEqual({ id: 1 });
      expect(requests).toHaveLength(2);
    },
  );

  it("sends nothing more with a token that is told to stay away for long", async () => {
    const { connection, requests } = await connectTo([429, "", { "retry-after": "3600" }]);
    for (const each of [connection, new Connection({ url: connection.url, token: TOKEN })]) {
      const error = await each.request(GET, reply).catch((e) => e);
      expect(error).toBeInstanceOf(QueueUnavailableError);
      expect(error.message).toContain("too many requests");
    }
    expect(requests).toHaveLength(1);
  });

  it.each([
    ["GET", "/api/users/", "list the organization's users"],
    ["POST", "/api/projects/", "create projects"],
    ["DELETE", "/api/projects/1/", "delete projects"],
    ["POST", "/api/projects/1/import/predictions", "change predictions"],
    ["PATCH", "/api/tasks/1/", "change this project"],
  ])("names the permission that %s %s lacks", async (method, path, permission) => {
    const { connection } = await connectTo([403, '{"detail":"No."}']);
    const refusal = await refusalOf(connection.request({ method, path }, reply));
    expect(refusal).toContain(`may not ${permission}`);
  });

  it("does not follow a redirect, but names where it leads", async () => {
    const { connection, requests } = await connectTo([302, "", { location: "/sso?session=1" }]);
    expect(await refusalOf(connection.request(GET, reply))).toContain("it redirects to /sso)");
    expect(new Set(requests)).toEqual(new Set([GET.path]));
  });

  it.each([
    [200, "<html>Welcome</html>"],
    [404, "page not found"],
    [200, '{"id":"one"}'],
  ])("takes status %i with %s for another program", async (status, body) => {
    const { connection } = await connectTo([status, body]);
    expect(await refusalOf(connection.request(GET, reply))).toContain(
      "not answer like Label Studio",
    );
  });

  it("quotes the reason for a refusal, without the traceback", async () => {
    const { connection, requests } = await connectTo([
      400,
      '{"detail":"Too long","exc_info":"Traceback"}',
    ]);
    const message = await refusalOf(connection.request(GET, reply));
    expect(message).toContain("status 400: Too long");
    expect(message).not.toContain("Traceback");
    expect(requests).toHaveLength(1);
  });

  it("refuses a token that cannot be a header", () => {
    expect(() => new Connection({ url: "http://127.0.0.1", token: "Token a\nb" })).toThrow(
      "spaces",
    );
  });
});

describe("an import in the background", () => {
  const JOB = [201, '{"import":4}'];

  it("is followed until it is done", async () => {
    const states = ["created", "in_progress", "completed"];
    const jobs = states.map((status) => [200, JSON.stringify({ status, file_upload_ids: [] })]);
    const { connection, requests } = await connectTo(JOB, ...jobs);
    await runImport(connection, 1, { data: [] });
    expect(requests.slice(1)).toEqual(Array(3).fill("/api/projects/1/imports/4/"));
  });

  it("gives its files' ids without waiting for the job", async () => {
    const { connection } = await connectTo(JOB, [
      200,
      '{"status":"created","file_upload_ids":[9]}',
    ]);
    expect(await runImport(connection, 1, {})).toEqual([9]);
  });

  it("fails with the job's reason", async () => {
    const { connection } = await connectTo(JOB, [200, '{"status":"failed","error":"Bad data"}']);
    expect(await refusalOf(runImport(connection, 1, {}))).toContain("project 1: Bad data");
  });
});

it("writes annotations' times so that they sort as text", () => {
  const times = [
    "2026-01-01T10:00:00Z",
    "2026-01-01T12:00:00.000001+02:00",
    "2026-01-01T10:00:00.1Z",
  ].map(
    (updated_at) =>
      annotation.parse({ id: 1, completed_by: { id: 2 }, was_cancelled: false, updated_at })
        .updated_at,
  );
  expect(times).toEqual(
    ["000000", "000001", "100000"].map((part) => `2026-01-01T10:00:00.${part}Z`),
  );
});
