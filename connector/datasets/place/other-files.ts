import { getOrCreate } from "../../engine/collections.ts";
import { UserError } from "../../errors.ts";
import { formatCount } from "../../format.ts";
import { IMAGE_FORMATS } from "../../imaging/limits.ts";
import type { Omission } from "../../model/omission.ts";
import { quote } from "../../phrases.ts";
import { Names } from "../names.ts";

/** Why something was not read: what it is, and how to have it read. */
const REASONS = {
  picture: [
    "file",
    "that may hold a picture",
    `Only files named as ${IMAGE_FORMATS} are audited: convert other formats, and list files that lack an extension in a manifest`,
  ],
  compressedTar: [
    "tar file",
    "compressed as a whole",
    "Such a file can only be read from its start: decompress it to a plain .tar, as gunzip does",
  ],
  archive: ["archive", "of a kind other than zip or plain tar", "Unpack it, or repack it as zip"],
  nested: ["archive", "inside another", "Unpack the outer one"],
  records: ["file", "of records or arrays", "Export any images as files, tar shards or parquet"],
  video: ["video", "", "Extract the frames as images"],
  document: ["document", "", "Export any pictures as images"],
  partial: ["file", "that seems not to have arrived whole", "Download or copy it again"],
  missing: [
    "shard",
    "missing from a numbered series",
    "Put the whole series in one folder, and name that",
  ],
  encrypted: ["image", "behind a password", "Unpack the archive"],
  method: ["image", "packed by a method other than deflate", "Unpack the archive, or repack it"],
  link: ["link", "inside an archive", "Pack the files themselves"],
  repeated: ["image", "hidden by a later entry of the same name", "Repack with distinct names"],
  column: [
    "parquet column",
    "that may hold images",
    "One column of single images is read, which dataset.imageField can name",
  ],
  outside: [
    "parquet row",
    "with a path in place of the image",
    "Embed the images, or name the file as dataset.manifest",
  ],
} as const;
export type Reason = keyof typeof REASONS;

const BY_NAME: readonly (readonly [Reason, RegExp])[] = [
  ["partial", /\.(part|partial|crdownload|incomplete|filepart)$/i],
  ["compressedTar", /\.(tar\.(gz|bz2|xz|zstd?|lz4?|lzma|z)|tgz|tbz2?|txz|tzst)$/i],
  ["nested", /\.(zip|tar|parquet)$/i],
  ["archive", /\.(7z|rar|zipx|cb[rz7]|iso|dmg|cpio|sqsh|squashfs|z\d\d|r\d\d)$/i],
  ["archive", /\.(zip|7z|rar|tar|tgz|gz)[._-](part)?[._-]?(\d+|[a-z]{2})$/i],
  ["records", /\.(tf_?records?|records?|array_record)([.-][\w-]+)*$|-\d+-of-\d+$/i],
  ["records", /\.(arrow|feather|lance|avro|orc|mds|beton|rec|lmdb|mdb|ldb|h5|hdf5?|he5)$/i],
  [
    "records",
    /\.(np[yz]|mat|pkl|pickle|nc|zarr|nii|nrrd|mh[ad]|bag|mcap|bin|msgpack)$|[.-]ubyte$/i,
  ],
  ["video", /\.(mp4|m4v|mov|avi|mkv|webm|mpe?g|wmv|flv|m2?ts|3gp|ogv|mjpe?g|h26[45]|hevc)$/i],
  ["document", /\.(pdf|djvu)$/i],
  ["picture", /\.(jxl|jp2|j2k|jpx|hif|svg|psd|exr|hdr|tga|p[abgpfn]m|pcx|dds|qoi|mpo|jxr)$/i],
  [
    "picture",
    /\.(dcm|dicom|fits?|svs|ndpi|mrxs|scn|vsi|lif|czi|nd2|raw|dng|cr[23w]|nef|nrw|arw|orf|raf|rw2|pef|srw)$/i,
  ],
  // DICOM files that go by their UID, and the chunks of a Zarr array.
  ["picture", /^[\d.]+$/],
  // A picture whose name goes on, as after a download, or that is compressed.
  ["picture", /\.(jpe?g|png|webp|tiff?|bmp)([?_@:~-][^.]*|\.\d+)$|\.(jpe?g|png|tiff?|bmp)\.gz$/i],
];
const COMPRESSED = /\.(gz|bz2|xz|zstd?|lz4)$/i;
const TEXT = /\.(csv|tsv|jsonl?|ndjson|txt|xml|ya?ml|log)$/i;
const PAPERWORK =
  /^(readme|licen[cs]e|copying|notice|citation|changelog|authors|version|makefile|dockerfile|(md5|sha\d+)sums?|_success|_(common_)?metadata|icon\r|datasheet|terms|paper)([._ -].*\.pdf|\.pdf)?$/i;
const SHARD = /^(.*?)(\d+)(?:(-of-(\d+))(?:-[\da-f]+)?)?(\.\w+)$/i;
const MOST_SHARDS = 100_000;

/** Why a file that is no image may hold some, going by its name. */
export function reasonFor(id: string): Reason | undefined {
  const name = id.slice(id.lastIndexOf("/") + 1);
  if (TEXT.test(name) || PAPERWORK.test(name)) return undefined;
  if (!name.includes(".") && !/-\d+-of-\d+$|-ubyte$/.test(name)) return "picture";
  const reason = BY_NAME.find(([, pattern]) => pattern.test(name))?.[0];
  if (reason || !COMPRESSED.test(name)) return reason;
  const inner = name.replace(COMPRESSED, "");
  return TEXT.test(inner) ? undefined : (reasonFor(inner) ?? "archive");
}

/** Those of a series such as `train-00001-of-00004.parquet` or `007.tar` that are not there. */
export function* missingShards(ids: readonly string[]): Generator<string> {
  const series = new Map<string, { parts: RegExpExecArray; numbers: Set<number> }>();
  for (const parts of ids.map((id) => SHARD.exec(id))) {
    if (!parts) continue;
    const key = [parts[1], parts[3], parts[5]].join("\n");
    getOrCreate(series, key, () => ({ parts, numbers: new Set() })).numbers.add(Number(parts[2]));
  }
  for (const { parts, numbers } of series.values()) {
    const [, start, digits = "", of = "", total, end] = parts;
    const sorted = [...numbers].sort((a, b) => a - b);
    const [lowest = 0, highest = 0] = [sorted[0], sorted.at(-1)];
    // Years and class ids are no series: they are not padded with zeros, or lie far apart.
    const isCounted = String(lowest).length < digits.length && highest - lowest < numbers.size * 2;
    if (total === undefined && !isCounted) continue;
    const first = total === undefined ? lowest : Number(lowest > 0 && highest === Number(total));
    const after = total === undefined ? highest : first + Math.min(Number(total), MOST_SHARDS);
    for (let number = first; number < after; number++) {
      if (!numbers.has(number))
        yield start + String(number).padStart(digits.length, "0") + of + end;
    }
  }
}

/** What a folder or bucket holds that is not taken for images. */
export class OtherFiles {
  #any: string | undefined;
  readonly #unread = new Map<Reason, Names>();

  add(id: string, reason: Reason | undefined): void {
    this.#any ??= id;
    if (reason) getOrCreate(this.#unread, reason, () => new Names()).add(id);
  }

  /** Pictures that are passed over in silence could make a group look uncovered. */
  get omissions(): Omission[] {
    return [...this.#unread].map(([reason, found]) => ({
      kind: "unread",
      text: `Not read: ${describe(reason, found)}. Any images there are in no count, so a group may seem to fall short for lack of them. ${REASONS[reason][2]}. Name what does not belong to the dataset in dataset.exclude.`,
      count: found.count,
      names: found.names,
    }));
  }

  noImages(place: string, remedy: string): UserError {
    const [unread] = [...this.#unread].filter(([reason]) => reason !== "picture");
    const others = this.#any === undefined ? "" : `, only files such as ${quote(this.#any)}`;
    return new UserError(
      "empty-dataset",
      unread
        ? `${place} holds no images that can be read, only ${describe(...unread)}.`
        : `${place} holds no images${others}.`,
      unread
        ? `${REASONS[unread[0]][2]}.`
        : `${remedy} Images are ${IMAGE_FORMATS} files, named with their extensions, loose or in zip, tar or parquet files. A file that lists paths or URLs goes in dataset.manifest.`,
    );
  }
}

function describe(reason: Reason, found: Names): string {
  const [noun, trait] = REASONS[reason];
  return `${`${formatCount(found.count, noun)} ${trait}`.trim()} (${found.describe()})`;
}
