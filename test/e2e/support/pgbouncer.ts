import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installWithApt } from "./install.ts";
import { freePort } from "./label-studio-process.ts";
import { ownerOf } from "./postgres.ts";

export function installPgBouncer() {
  if (!findProgram()) installWithApt("pgbouncer", "Install PgBouncer.");
  return findProgram();
}

/** A pooler on loopback, in front of this database. Its files go in `folder`. */
export async function startPgBouncer(databaseUrl: string, folder: string, settings: string[]) {
  const url = new URL(databaseUrl);
  const port = await freePort();
  const [users, config] = ["users", "ini"].map((name) => join(folder, `pooler-${port}.${name}`));
  writeFileSync(users, `"${url.username}" "${url.password}"\n`);
  const lines = [
    ...["[databases]", `* = host=127.0.0.1 port=${url.port}`, "[pgbouncer]"],
    ...["listen_addr = 127.0.0.1", `listen_port = ${port}`, "unix_socket_dir ="],
    ...["auth_type = scram-sha-256", `auth_file = ${users}`, ...settings],
  ];
  writeFileSync(config, `${lines.join("\n")}\n`);
  const child = spawn(installPgBouncer(), [config], ownerOf(folder));
  const exited = once(child, "exit");
  await new Promise((resolve, reject) => {
    let log = "";
    child.stderr.on("data", (text) => {
      log += text;
      if (log.includes("process up")) resolve(undefined);
    });
    exited.then(() => reject(new Error(`PgBouncer did not start:\n${log}`)), reject);
  });
  url.port = String(port);
  return {
    url: url.href,
    async stop() {
      child.kill("SIGKILL");
      await exited;
    },
  };
}

function findProgram() {
  return ["/usr/sbin", ...(process.env.PATH ?? "").split(delimiter)]
    .map((folder) => join(folder, "pgbouncer"))
    .find((path) => existsSync(path));
}
