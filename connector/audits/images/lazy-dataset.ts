import type { AccessPolicy } from "../../datasets/access.ts";
import { type Dataset, openDataset } from "../../datasets/dataset.ts";
import { UnreachableImageError } from "../../datasets/unreachable.ts";
import type { Audit } from "../audit.ts";

/** Listing is slow, so a report's hundred pictures must not each try it again. */
const RETRY_AFTER_MS = 5000;

/** A dataset that is listed only when one of its images is needed. */
export class LazyDataset {
  readonly #audit: Audit;
  readonly #access: AccessPolicy | undefined;
  #opened: Promise<Dataset> | undefined;

  constructor(audit: Audit, access?: AccessPolicy) {
    this.#audit = audit;
    this.#access = access;
  }

  readonly read = async (image: string): Promise<Buffer> => {
    const dataset = await this.#open().catch((error: unknown) => {
      throw new UnreachableImageError(image, error);
    });
    return dataset.read(image);
  };

  readonly stamp = (image: string): Promise<string | undefined> =>
    this.#open().then(
      (dataset) => dataset.stamp?.(image),
      () => undefined,
    );

  /** The next image that is needed has it listed afresh. */
  close(): void {
    this.#opened = undefined;
  }

  #open(): Promise<Dataset> {
    this.#opened ??= openDataset(this.#audit, { access: this.#access }).catch((error: unknown) => {
      setTimeout(() => this.close(), RETRY_AFTER_MS).unref();
      throw error;
    });
    return this.#opened;
  }
}
