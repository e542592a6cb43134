import pLimit from "p-limit";
import type { Notify } from "../../errors.ts";
import { formatCount } from "../../format.ts";
import { decodeImage } from "../../imaging/decode.ts";
import { quoteAll } from "../../phrases.ts";
import type { ImageInspector } from "./inspector.ts";

/** The first version drew float, signed and narrow-range samples as blank tiles. */
const DECODER = 2;
const MAY_HOLD_MEASUREMENTS = /\.(tiff?|png)\b/i;
const OPEN_FILES = 8;
const SMALLEST_FIT = { width: 16, height: 16, enlarge: false };

/** Drops the answers about tiles in which an earlier release showed nothing. Needed only once. */
export async function voidMisdrawn(inspector: ImageInspector, notify: Notify): Promise<void> {
  const { records } = inspector;
  if (records.decoder >= DECODER) return;
  const suspects = records.files
    .all()
    .map(({ image }) => image)
    .filter((id) => MAY_HOLD_MEASUREMENTS.test(id) && records.isListed(id) && records.isSound(id));
  const wereRead = await pLimit(OPEN_FILES).map(suspects, async (image) => {
    const file = !inspector.isInOutage && (await inspector.read(image).catch(() => undefined));
    const picture = file && (await decodeImage(file, SMALLEST_FIT).catch(() => undefined));
    if (file && (!picture || picture.isRescaled || picture.isBlank)) inspector.changed.add(image);
    return Boolean(file) || inspector.changed.has(image);
  });
  const judged = await inspector.voidChanged();
  // Waiting for the last few would drop the new answers too, at every start.
  if (suspects.length === 0 || wereRead.some(Boolean)) inspector.noteDecoder(DECODER);
  if (judged.length === 0) return;
  notify({
    code: "images-changed",
    message: `${formatCount(judged.length, "image")} may have been shown blank by an earlier release, and will be judged afresh: ${quoteAll(judged)}.`,
  });
}
