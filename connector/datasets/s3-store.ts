import { createHash } from "node:crypto";
import { addAbortSignal, type Readable } from "node:stream";
import {
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  S3Client,
  type S3ClientConfig,
} from "@aws-sdk/client-s3";
import { UserError } from "../errors.ts";
import { formatOf } from "../imaging/signatures.ts";
import type { S3Options } from "../model/audit.ts";
import { type AccessPolicy, checkBucket, checkHost } from "./access.ts";
import { changedSinceListing } from "./archives/byte-source.ts";
import type { OpenOptions } from "./dataset.ts";
import { Deadline } from "./deadline.ts";
import { imageTooLarge, MAX_IMAGE_BYTES, readUpTo } from "./limits.ts";
import { explainS3Error } from "./s3-errors.ts";

/** AWS redirects from here to the bucket's own region, and most other stores accept it. */
const DEFAULT_REGION = "us-east-1";

export interface S3Object {
  readonly key: string;
  readonly etag?: string;
  readonly size?: number;
}

/** Reads from any store that speaks S3. Import it when needed: the SDK is slow to load. */
export class S3Store {
  readonly #client: S3Client;
  readonly #access: AccessPolicy | undefined;
  #underWay = 0;
  #isClosing = false;

  private constructor(client: S3Client, access: AccessPolicy | undefined) {
    this.#client = client;
    this.#access = access;
  }

  static async connect(
    source: S3Options,
    { access, env = process.env }: OpenOptions,
  ): Promise<S3Store> {
    // The notice is about later versions of the SDK, and ours is pinned.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
    if (source.endpoint) checkHost(new URL(source.endpoint), access);
    const endpoint =
      source.endpoint || env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || undefined;
    const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = env;
    const config: S3ClientConfig = {
      endpoint,
      // Stores other than AWS seldom have a host name for each bucket.
      forcePathStyle: endpoint !== undefined,
      followRegionRedirects: true,
      profile: env.AWS_PROFILE || undefined,
      credentials:
        accessKeyId && secretAccessKey
          ? { accessKeyId, secretAccessKey, sessionToken: env.AWS_SESSION_TOKEN || undefined }
          : undefined,
    };
    const region =
      source.region ||
      env.AWS_REGION ||
      env.AWS_DEFAULT_REGION ||
      (await new S3Client(config).config.region().catch(() => DEFAULT_REGION));
    return new S3Store(new S3Client({ ...config, region }), access);
  }

  /** Every object under a prefix. A listing that breaks off is an error, never a shorter list. */
  async *list(bucket: string, prefix: string): AsyncGenerator<S3Object> {
    const tokens = new Set<string | undefined>();
    for (let token: string | undefined; !tokens.has(token); ) {
      tokens.add(token);
      const command = new ListObjectsV2Command({
        Bucket: bucket,
        Prefix: prefix,
        ContinuationToken: token,
      });
      const page = await this.#ask(bucket, `The folder s3://${bucket}/${prefix}`, ({ signal }) =>
        this.#client.send(command, { abortSignal: signal }),
      );
      for (const { Key, ETag, Size } of page.Contents ?? []) {
        if (Key) yield { key: Key, etag: ETag, size: Size };
      }
      if (page.IsTruncated === false) return;
      token = page.NextContinuationToken;
    }
    throw new UserError(
      "s3-failed",
      `The listing of s3://${bucket}/${prefix} broke off before its end.`,
      "Try again. Check that the endpoint is that of the S3 API, and that it has ListObjectsV2.",
    );
  }

  get(
    bucket: string,
    key: string,
    listedSize?: number,
  ): Promise<{ file: Buffer; etag: string | undefined }> {
    const name = `s3://${bucket}/${key}`;
    return this.#ask(bucket, `The image ${name}`, async (deadline) => {
      const command = new GetObjectCommand({ Bucket: bucket, Key: key });
      const reply = await this.#client.send(command, { abortSignal: deadline.signal });
      const body = addAbortSignal(deadline.signal, reply.Body as Readable).on("error", () => {});
      const isTooLarge = (reply.ContentLength ?? 0) > MAX_IMAGE_BYTES;
      const file = isTooLarge
        ? undefined
        : await readUpTo(body, MAX_IMAGE_BYTES, () => deadline.progress());
      if (!file) throw imageTooLarge(name);
      // What is no picture may be a proxy's error page, unless something shows it to be the object.
      // An ETag is the content's MD5 only if it came in one part and without SSE-KMS or SSE-C.
      const isObject = (): boolean =>
        formatOf(file) !== undefined ||
        file.length === listedSize ||
        (reply.ETag !== undefined &&
          ((reply.ServerSideEncryption ?? reply.$metadata.requestId) !== undefined ||
            reply.ETag.includes(createHash("md5").update(file).digest("hex"))));
      const length = reply.ContentLength ?? listedSize;
      if (file.length === length && isObject()) return { file, etag: reply.ETag };
      throw new Error("something else came back, such as an error page or a part of it");
    });
  }

  /** A range of the object as it was listed. */
  async getPart(bucket: string, object: S3Object, start: number, length: number): Promise<Buffer> {
    if (length === 0) return Buffer.alloc(0);
    const name = `s3://${bucket}/${object.key}`;
    const range = `${start}-${start + length - 1}`;
    return this.#ask(bucket, `The file ${name}`, async (deadline) => {
      const command = new GetObjectCommand({
        Bucket: bucket,
        Key: object.key,
        Range: `bytes=${range}`,
      });
      const reply = await this.#client.send(command, { abortSignal: deadline.signal });
      const body = addAbortSignal(deadline.signal, reply.Body as Readable).on("error", () => {});
      const [now, then] = [reply.ETag, object.etag].map((etag) => etag?.replace(/^W\/|"/g, ""));
      if (now && then && now !== then) throw changedSinceListing(name);
      const isPart = reply.ContentRange?.startsWith(`bytes ${range}/`) ?? length === object.size;
      const part = isPart ? await readUpTo(body, length, () => deadline.progress()) : undefined;
      if (part?.length === length) return part;
      throw new Error("something other than the range of bytes that was asked for came back");
    });
  }

  /** Drops its connections, as soon as no request needs them. */
  close(): void {
    this.#isClosing = this.#underWay > 0;
    if (!this.#isClosing) this.#client.destroy();
  }

  etagOf(bucket: string, key: string): Promise<string | undefined> {
    return this.#ask(bucket, `The image s3://${bucket}/${key}`, async ({ signal }) => {
      const command = new HeadObjectCommand({ Bucket: bucket, Key: key });
      return (await this.#client.send(command, { abortSignal: signal })).ETag;
    });
  }

  async #ask<T>(
    bucket: string,
    subject: string,
    send: (deadline: Deadline) => Promise<T>,
  ): Promise<T> {
    checkBucket(bucket, this.#access);
    const deadline = new Deadline();
    this.#underWay++;
    try {
      return await send(deadline);
    } catch (error) {
      throw error instanceof UserError ? error : explainS3Error(error, subject, deadline.problem);
    } finally {
      deadline.end();
      if (--this.#underWay === 0 && this.#isClosing) this.close();
    }
  }
}
