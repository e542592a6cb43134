import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { testHost } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";

const OWN_MOUNTS = ["--map-root-user", "--mount"];
const canMount =
  spawnSync("unshare", [...OWN_MOUNTS, "mount", "-t", "tmpfs", "x", "/tmp"]).status === 0;

const DISKS = {
  full: 'cat /dev/zero > "$DISK/filler" 2> /dev/null',
  "read-only": 'mount -o remount,ro "$DISK"',
};

/** Runs a command with the store on a small disk, which nothing else on this machine sees. */
async function finishedOn(disk: string, hasLog: boolean) {
  const toy = await toyAudit({ images: 6 });
  const [stored, mount] = ["stored", "disk"].map((name) => join(toy.folder, name));
  const host = await testHost();
  await (await host.start(toy)).finish();
  if (!hasLog) await host.close();
  cpSync(host.state, stored, { recursive: true });
  rmSync(join(stored, "coverage.sqlite-shm"), { force: true });
  mkdirSync(mount);
  const script = `mount -t tmpfs -o size=4m x "$DISK" && cp "$STORED"/* "$DISK"; ${DISKS[disk]}; exec "$@"`;
  const env = { PATH: process.env.PATH, DISK: mount, STORED: stored, COVERAGE_STATE: mount };
  return (command: string, ...flags: string[]) => {
    const program = [process.execPath, "dist/connector/cli/main.js", command, toy.file, ...flags];
    const args = [...OWN_MOUNTS, "sh", "-c", script, "sh", ...program];
    return spawnSync("unshare", args, { env, encoding: "utf8", timeout: 60_000 });
  };
}

describe.skipIf(!canMount).each(Object.keys(DISKS))("on a %s disk", (disk) => {
  it.each([false, true])(
    "a store can be read, and says why not written (log: %s)",
    async (hasLog) => {
      const run = await finishedOn(disk, hasLog);
      const report = run("report", "--format", "json", "--fail-on-uncovered");
      expect(report).toMatchObject({ status: 2, stderr: expect.stringContaining("fewer than 5") });
      expect(JSON.parse(report.stdout).tasks).toBe(1);
      for (const { status, stderr } of [
        run("run", "--port", "0"),
        run("labelers", "--exclude", "a"),
      ]) {
        expect([status, stderr]).toEqual([
          1,
          expect.stringMatching(/^Error: .* cannot be written.*\nFix: .*\n$/),
        ]);
      }
    },
  );
});
