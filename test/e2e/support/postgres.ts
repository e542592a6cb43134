import { execFile, execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { installWithApt } from "./install.ts";
import { freePort } from "./label-studio-process.ts";

export type Postgres = Awaited<ReturnType<typeof startPostgres>>;

const DEBIAN_VERSIONS = "/usr/lib/postgresql";

export function installPostgres() {
  if (!findPrograms()) installWithApt("postgresql", "Install PostgreSQL 14 or later.");
}

/** A cluster of its own on loopback. */
export async function startPostgres() {
  const programs = findPrograms();
  const folder = mkdtempSync(join(tmpdir(), "ls-coverage-postgres-"));
  const owner = ownerOf(folder);
  const run = (program: string, ...args: string[]) =>
    promisify(execFile)(join(programs, program), args, { ...owner, cwd: folder });

  const password = randomBytes(12).toString("hex");
  const [data, port] = [join(folder, "data"), await freePort()];
  writeFileSync(join(folder, "password"), password);
  const login = ["--username=coverage", "--pwfile=password", "--auth=scram-sha-256"];
  await run("initdb", "--no-sync", "--encoding=UTF8", "--no-locale", ...login, data);

  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''`;
  const start = () => run("pg_ctl", "start", "-D", data, "-l", "log", "-o", settings);
  const halt = () => run("pg_ctl", "stop", "-D", data, "--mode=immediate");
  const urlOf = (database: string) =>
    `postgres://coverage:${password}@127.0.0.1:${port}/${database}`;
  await start();
  let databases = 0;

  return {
    /** One of PostgreSQL's own programs, in the cluster's folder. */
    run,
    password,
    folder,
    async newDatabase() {
      const name = `test_${databases++}`;
      await run("psql", "-c", `create database ${name}`, urlOf("postgres"));
      return urlOf(name);
    },
    /** Stops as in a crash, runs `whileDown`, and recovers. */
    async restart(whileDown?: () => Promise<unknown>) {
      await halt();
      try {
        await whileDown?.();
      } finally {
        await start();
      }
    },
    async stop() {
      await halt();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

function findPrograms() {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS) : [];
  return [
    ...versions
      .sort((a, b) => Number(b) - Number(a))
      .map((one) => join(DEBIAN_VERSIONS, one, "bin")),
    ...(process.env.PATH ?? "").split(delimiter),
  ].find((folder) => existsSync(join(folder, "initdb")));
}

/** PostgreSQL does not run as root, nor does PgBouncer. */
export function ownerOf(folder: string) {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"])));
  chownSync(folder, uid, gid);
  return { uid, gid };
}
