import { messageOf, UserError } from "../errors.ts";
import { quote } from "../phrases.ts";
import { fileOf } from "./box.ts";
import { IMAGE_FORMATS } from "./limits.ts";

const REPLACE_IT = `Replace it with a ${IMAGE_FORMATS} file, or take it out of the dataset.`;

/** Why one image gives no picture. */
export abstract class ImageError extends UserError {
  abstract readonly image: string;
}

/** It cannot be shown for now. It may be fine, so it stays in every upper bound. */
export class UnreachableImageError extends ImageError {
  readonly image: string;

  /** A cause that is a UserError lends its own message and remedy. */
  constructor(image: string, cause: unknown) {
    const isExplained = cause instanceof UserError;
    super(
      "unreachable-image",
      isExplained
        ? cause.message
        : `The image ${fileOf(image)} is out of reach: ${messageOf(cause)}`,
      isExplained ? cause.remedy : "Check the disk or the server that holds it.",
      { cause },
    );
    this.image = image;
  }
}

/** Its file gives a labeler nothing to judge. What it stands for may be in any group. */
export class UnseenImageError extends UnreachableImageError {
  /** Holds for any file with the same bytes. */
  readonly reason: string;

  constructor(image: string, reason: string) {
    const remedy = "Put the real picture in its place.";
    super(image, new UserError("unseen-image", cannotBeShown(image, reason), remedy));
    this.reason = reason;
  }
}

/** All of its bytes arrived, and they are not even the beginning of a picture. */
export class CorruptImageError extends ImageError {
  readonly image: string;

  constructor(image: string, cause: unknown) {
    const message = `The image ${fileOf(image)} cannot be decoded: ${firstLineOf(cause)}`;
    super("unreadable-image", message, REPLACE_IT, { cause });
    this.image = image;
  }
}

/** It is no longer the file that was judged. */
export class ChangedImageError extends ImageError {
  readonly image: string;

  constructor(image: string) {
    super(
      "changed-image",
      `The image ${quote(fileOf(image))} has changed since it was first opened.`,
      "Run the audit again, and it will be judged afresh.",
    );
    this.image = image;
  }
}

/** Too large, or of a kind that we cannot decode: it may still show a member of any group. */
export function unsupportedImage(image: string, cause: unknown): UnreachableImageError {
  const message = cannotBeShown(image, firstLineOf(cause));
  return new UnreachableImageError(image, new UserError("unsupported-image", message, REPLACE_IT));
}

export function cannotBeShown(image: string, reason: string): string {
  return `The image ${fileOf(image)} cannot be shown: ${reason}.`;
}

function firstLineOf(error: unknown): string {
  return messageOf(error).replace(/\n.*/s, "");
}
