import type { AccessPolicy } from "../../datasets/access.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import { openDataset } from "../../datasets/open-dataset.ts";
import { UserError } from "../../errors.ts";
import { UnreachableImageError } from "../../imaging/image-errors.ts";
import type { Audit } from "../../model/audit.ts";

/** Listing is slow, so a report's hundred pictures must not each try it again. */
const RELIST_AFTER_MS = 5000;

/** A dataset that is listed only when one of its images is needed. */
export class LazyDataset {
  readonly #audit: Audit;
  readonly #access: AccessPolicy | undefined;
  #opened: Promise<Dataset> | undefined;
  /** Undefined while it is being listed. */
  #listedAt: number | undefined;

  constructor(audit: Audit, access?: AccessPolicy) {
    this.#audit = audit;
    this.#access = access;
  }

  readonly read = async (image: string): Promise<Buffer> => {
    const dataset = await this.#open().catch((error: unknown) => {
      throw new UnreachableImageError(image, error);
    });
    try {
      return await dataset.read(image);
    } catch (error) {
      // The dataset may have grown since it was listed.
      const isUnlisted = error instanceof UserError && error.code === "unknown-image";
      if (!isUnlisted) throw error;
      if (this.#listedAt !== undefined && performance.now() - this.#listedAt > RELIST_AFTER_MS)
        this.close();
      const newer = await this.#open();
      if (newer === dataset) throw error;
      return newer.read(image);
    }
  };

  readonly stamp = (image: string): Promise<string | undefined> =>
    this.#open().then(
      (dataset) => dataset.stamp?.(image),
      () => undefined,
    );

  /** The next image that is needed has it listed afresh. */
  close(): void {
    void this.#opened?.then((dataset) => dataset.close?.()).catch(() => {});
    this.#opened = undefined;
    this.#listedAt = undefined;
  }

  #open(): Promise<Dataset> {
    this.#opened ??= openDataset(this.#audit, { access: this.#access }).then(
      (dataset) => {
        this.#listedAt = performance.now();
        return dataset;
      },
      (error: unknown) => {
        setTimeout(() => this.close(), RELIST_AFTER_MS).unref();
        throw error;
      },
    );
    return this.#opened;
  }
}
