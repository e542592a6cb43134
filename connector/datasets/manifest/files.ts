import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { unescape as unescapePercents } from "node:querystring";
import { UserError } from "../../errors.ts";
import { Connection } from "../../label-studio/connection.ts";
import { credentialsFrom } from "../../label-studio/credentials.ts";
import type { ManifestSource } from "../../model/audit.ts";
import { quote, quoteAll } from "../../phrases.ts";
import { checkBucket, checkHost, checkPath } from "../access.ts";
import type { OpenOptions } from "../dataset.ts";
import { download } from "../download.ts";
import { type ReadTaskFile, taskFileReader } from "../label-studio-project/files.ts";
import { readLocalImage, stampOfFile } from "../local-image.ts";
import type { S3Store } from "../s3-store.ts";
import { TOTAL_ROW } from "../table.ts";
import { isUrl, parseWebUrl, splitS3Address, withoutSecrets } from "../urls.ts";
import { FileFinder } from "./file-finder.ts";
import { type PackedFile, PackedFiles } from "./packed-files.ts";
import { WebRoot } from "./web-root.ts";

export const LOCAL_FILES_ADDRESS = /^\/data\/local-files\/?\?d=\/?(.+)/;
const UPLOAD_ADDRESS = /^\/data\/upload\/\d+\/[^/]+$/;
const UPLOAD_ANYWHERE = /^(?:https?:\/\/[^/]+)?\/data\/upload\/(\d+)\/([^/?#]+)$/;
const ROWS_TRIED = 50;

type Place =
  | { readonly kind: "disk"; readonly path: string }
  | { readonly kind: "web" | "s3" | "inline" | "label-studio"; readonly address: string };

/** Reaches the files that a manifest's rows name, wherever they are. */
export class ManifestFiles {
  /** The folder or URL that relative rows start from. */
  readonly root: string;
  readonly #source: ManifestSource;
  readonly #options: OpenOptions;
  readonly #finder: FileFinder;
  readonly #packed: PackedFiles;
  readonly #webRoot: WebRoot;
  /** The folders, hosts and buckets that have passed `check`. */
  readonly #checked = new Set<string>();
  /** One of those, with its slash. The next row nearly always has the same. */
  #lastOrigin: string | undefined;
  #s3: Promise<S3Store> | undefined;
  #labelStudio: ReadTaskFile | undefined;

  constructor(source: ManifestSource, options: OpenOptions) {
    this.root = source.root ?? dirname(source.manifest);
    this.#source = source;
    this.#options = options;
    this.#finder = new FileFinder(options.access);
    this.#packed = new PackedFiles(source, options);
    this.#webRoot = new WebRoot(this.root);
  }

  /**
   * Refuses, before anyone has labeled, an address that could never be read. Says whether it is in
   * a storage that only Label Studio can read, for the task that shows it.
   */
  check(
    address: string,
    refuse: (problem: string, remedy: string) => Error,
    hasTask: boolean,
  ): boolean {
    if (this.#lastOrigin && address.startsWith(this.#lastOrigin)) return false;
    const { access } = this.#options;
    const origin = /^[a-z][a-z\d+.-]+:\/\/[^/?#]*/i.exec(address)?.[0];
    if (origin !== undefined && !/^(https?|s3):/i.test(origin)) {
      if (!hasTask) {
        throw refuse(
          `${quote(withoutSecrets(address))} is of a kind of address that cannot be read.`,
          "Give a path, or an http, https or s3 URL. Other stores can be reached by signed URLs.",
        );
      }
      this.#throughLabelStudio();
      return true;
    }
    if (origin === undefined && !access && !address.startsWith("/data/")) return false;
    const key = origin ?? address.slice(0, address.lastIndexOf("/") + 1);
    if (this.#checked.has(key)) {
      if (origin !== undefined) this.#lastOrigin = `${origin}/`;
      return false;
    }
    // Whether uploads need Label Studio shows in `checkSomeExist`.
    if (UPLOAD_ADDRESS.test(address)) return false;
    const place = this.#placeOf(address);
    if (place.kind === "disk") checkPath(dirname(place.path), access);
    else if (place.kind === "s3") checkBucket(splitS3Address(place.address).bucket, access);
    else if (place.kind === "label-studio") this.#throughLabelStudio();
    else {
      const url = parseWebUrl(place.address);
      if (url) checkHost(url, access);
      else throw refuse(`${quote(withoutSecrets(address))} is not a valid URL.`, "Correct it.");
    }
    this.#checked.add(key);
    return false;
  }

  async read(address: string, task: number | undefined): Promise<Buffer> {
    const { access } = this.#options;
    const place = this.#placeOf(address);
    switch (place.kind) {
      case "disk":
        return (await this.#onDisk(place.path))?.read() ?? readLocalImage(place.path, access);
      case "web": {
        const get = (url: string): Promise<Buffer> => download(url, { access });
        const row = this.#rowOf(address);
        return row === undefined ? get(place.address) : this.#webRoot.read(row, get);
      }
      case "inline":
        return Buffer.from(await (await fetch(place.address)).arrayBuffer());
      case "label-studio":
        return this.#throughLabelStudio()(place.address, task);
      case "s3": {
        const packed = await this.#packed.along(place.address);
        if (packed) return packed.read();
        const { bucket, key } = splitS3Address(place.address);
        return (await (await this.#store()).get(bucket, key)).file;
      }
    }
  }

  async stamp(address: string): Promise<string | undefined> {
    const place = this.#placeOf(address);
    if (place.kind === "disk") return (await this.#onDisk(place.path))?.stamp();
    if (place.kind !== "s3") return undefined;
    const packed = await this.#packed.along(place.address);
    if (packed) return packed.stamp();
    const { bucket, key } = splitS3Address(place.address);
    return (await this.#store()).etagOf(bucket, key);
  }

  /** Only a disk is asked. Elsewhere, a title shows by its spaces. */
  async mayBeFile(address: string): Promise<boolean> {
    const place = this.#placeOf(address);
    if (place.kind === "disk") return (await this.#onDisk(place.path)) !== undefined;
    return !/\s|\/$/.test(address) && !TOTAL_ROW.test(address);
  }

  /** A wrong root or column shows at once, in rows from all over the file. */
  async checkSomeExist(ids: readonly string[]): Promise<void> {
    const step = Math.ceil(ids.length / ROWS_TRIED);
    const tried = ids.filter((_, position) => position % step === 0);
    const uploads = tried.filter((id) => UPLOAD_ADDRESS.test(id));
    const anyUpload = uploads.length > 0 || ids.some((id) => UPLOAD_ADDRESS.test(id));
    if (anyUpload && !uploads.some((id) => this.#uploadInRoot(id))) this.#throughLabelStudio();
    for (const id of tried) {
      if (id.startsWith("inline:") || this.#placeOf(id).kind !== "disk") return;
      if (await this.mayBeFile(id)) return;
    }
    const isForeign = tried.every((id) => isAbsolute(id) || /^[a-z]:\//i.test(id));
    throw new UserError(
      "images-not-found",
      `The files that ${this.#source.manifest} lists, such as ${quoteAll(tried.slice(0, 3))}, are not ${isForeign ? "on this machine" : `in ${this.root}`}.`,
      `${isForeign ? "Mount their disk, or make the paths relative and set" : "Set"} dataset.root to the folder or URL that they start from. If the paths are in another column, name it as dataset.imageField.`,
    );
  }

  close(): void {
    this.#packed.close();
    void this.#s3?.then((store) => store.close()).catch(() => {});
  }

  /** Loose, or else inside an archive. */
  async #onDisk(path: string): Promise<PackedFile | undefined> {
    const { access } = this.#options;
    const found = await this.#finder.find(path);
    if (found !== undefined) {
      return { read: () => readLocalImage(found, access), stamp: () => stampOfFile(found, access) };
    }
    return (await this.#packed.along(path)) ?? this.#packed.unpackedTo(path, this.root);
  }

  /** What a row below an http root said. Those with a `?` have the root in their address. */
  #rowOf(address: string): string | undefined {
    if (!isUrl(address)) return address;
    const prefix = this.#webRoot.urlOf("");
    const isBelow = address.includes("?") && address.startsWith(prefix);
    return isBelow ? address.slice(prefix.length).replace(/%23/g, "#") : undefined;
  }

  /** `root` may be Label Studio's data folder, any below it on the way to the file, or an export. */
  #uploadInRoot(address: string): string | undefined {
    const [, project, typed] = UPLOAD_ANYWHERE.exec(address) ?? [];
    if (project === undefined || typed === undefined || isUrl(this.root)) return undefined;
    const folders = ["data/upload", "media/upload", "upload", "."].map((to) => join(to, project));
    for (const folder of [...folders, ".", "images"]) {
      for (const name of new Set([typed, unescapePercents(typed)])) {
        const path = join(this.root, folder, basename(name));
        try {
          if (existsSync(checkPath(path, this.#options.access))) return path;
        } catch {
          // What the policy forbids does not exist.
        }
      }
    }
    return undefined;
  }

  #placeOf(address: string): Place {
    const upload = this.#uploadInRoot(address);
    if (upload !== undefined) return { kind: "disk", path: upload };
    if (address.startsWith("data:")) return { kind: "inline", address };
    if (/^s3:\/\//i.test(address)) return { kind: "s3", address };
    if (this.#isInLabelStudio(address)) return { kind: "label-studio", address };
    if (isUrl(address)) return { kind: "web", address };
    if (!isUrl(this.root)) return { kind: "disk", path: resolve(this.root, address) };
    if (!this.root.startsWith("s3:")) return { kind: "web", address: this.#webRoot.urlOf(address) };
    return { kind: "s3", address: `${this.root.replace(/\/$/, "")}/${address.replace(/^\//, "")}` };
  }

  #isInLabelStudio(address: string): boolean {
    if (!isUrl(address)) return LOCAL_FILES_ADDRESS.test(address) || UPLOAD_ADDRESS.test(address);
    if (!/^https?:/i.test(address)) return true;
    const { LABEL_STUDIO_URL: home = "", LABEL_STUDIO_API_KEY: token } =
      this.#options.env ?? process.env;
    const origin = parseWebUrl(home.trim())?.origin;
    return !!token && origin !== undefined && origin === parseWebUrl(address)?.origin;
  }

  #throughLabelStudio(): ReadTaskFile {
    const { env = process.env, access } = this.#options;
    try {
      this.#labelStudio ??= taskFileReader(new Connection(credentialsFrom(env)), access);
      return this.#labelStudio;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const message = `${this.#source.manifest} lists files that Label Studio holds, and ${error.message}`;
      throw new UserError(error.code, message, error.remedy);
    }
  }

  #store(): Promise<S3Store> {
    this.#s3 ??= import("../s3-store.ts").then(({ S3Store }) =>
      S3Store.connect(this.#source, this.#options),
    );
    return this.#s3;
  }
}
