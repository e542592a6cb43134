import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CreateBucketCommand, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import pLimit from "p-limit";
import { cacheFolder } from "./install.ts";
import { freePort } from "./label-studio-process.ts";

const MOTO_VERSION = "5.2.5";
const START_TIMEOUT_MS = 120_000;
const venv = join(cacheFolder, `moto-${MOTO_VERSION}`);

/** With these, an AWS client looks for credentials and settings nowhere else. */
const ENVIRONMENT = {
  AWS_ACCESS_KEY_ID: "test-key-id",
  AWS_SECRET_ACCESS_KEY: "test-secret-key",
  AWS_REGION: "us-east-1",
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
};

/** In a venv of its own, since Label Studio pins another boto3. */
export function installMoto() {
  const marker = join(venv, "installed");
  if (existsSync(marker)) return;
  console.error(`Installing moto ${MOTO_VERSION} in ${venv} (first run only)…`);
  const run = (command: string, ...args: string[]) =>
    execFileSync(command, args, { stdio: ["ignore", 2, 2] });
  rmSync(venv, { recursive: true, force: true });
  run("python3", "-m", "venv", venv);
  const options = ["--quiet", "--no-compile", "--disable-pip-version-check"];
  // The "server" extra would bring what every other AWS service needs.
  const packages = [`moto[s3]==${MOTO_VERSION}`, "flask", "flask-cors"];
  run(join(venv, "bin", "pip"), "install", ...options, ...packages);
  writeFileSync(marker, "");
}

/** An S3 server on loopback. `env` is what a client needs, the endpoint included. */
export async function startS3() {
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  const env = { ...ENVIRONMENT, AWS_ENDPOINT_URL: endpoint };
  Object.assign(process.env, env, { AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true" });
  const child = spawn(join(venv, "bin", "moto_server"), ["-H", "127.0.0.1", "-p", `${port}`], {
    env: ENVIRONMENT,
    stdio: "ignore",
  });
  const exited = once(child, "exit");
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  const stop = async () => {
    process.off("exit", kill);
    kill();
    await exited;
  };

  const isUp = () =>
    fetch(endpoint).then(
      ({ ok }) => ok,
      () => false,
    );
  for (const deadline = Date.now() + START_TIMEOUT_MS; !(await isUp()); await sleep(100)) {
    if (child.exitCode === null && Date.now() < deadline) continue;
    await stop();
    throw new Error(`moto did not start. Remove ${venv} to have it installed again.`);
  }

  const client = new S3Client({
    endpoint,
    forcePathStyle: true,
    region: env.AWS_REGION,
    credentials: { accessKeyId: env.AWS_ACCESS_KEY_ID, secretAccessKey: env.AWS_SECRET_ACCESS_KEY },
  });
  /** Creates the bucket if need be. */
  async function put(Bucket: string, objects: Record<string, Buffer | string>) {
    await client.send(new CreateBucketCommand({ Bucket }));
    await pLimit(4).map(Object.entries(objects), ([Key, Body]) =>
      client.send(new PutObjectCommand({ Bucket, Key, Body })),
    );
  }
  /** The settings by which a storage of Label Studio's reaches it. */
  const storage = {
    s3_endpoint: endpoint,
    region_name: env.AWS_REGION,
    aws_access_key_id: env.AWS_ACCESS_KEY_ID,
    aws_secret_access_key: env.AWS_SECRET_ACCESS_KEY,
  };
  return { endpoint, env, storage, put, stop };
}
