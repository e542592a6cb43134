import { promisify } from "node:util";
import { crc32, inflateRaw } from "node:zlib";
import yauzl from "yauzl";
import { formatNumber } from "../../format.ts";
import { imageTooLarge, MAX_IMAGE_BYTES, MAX_ZIP_RATIO, ZIP_RATIO_FROM_BYTES } from "../limits.ts";
import type { Reason } from "../place/other-files.ts";
import { type Archive, at, checkEntryCount, type Entry, malformed, pastLimit } from "./archive.ts";
import { type ByteSource, ReadAhead } from "./byte-source.ts";
import { EntryNames, tidyName } from "./entry-names.ts";

const [STORED, DEFLATED] = [0, 8];
const UNICODE_PATH = 0x7075;
const LOCAL_SIGNATURE = 0x04034b50;
const LOCAL_HEADER = 30;
/** Room for a local header's name and extra fields, so that one read brings the data too. */
const USUAL_EXTRAS = 1024;

interface ZipEntry extends Entry {
  name: string;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
  readonly crc: number;
  readonly isDeflated: boolean;
}

/** Lists a zip file from its central directory. */
export async function openZip(source: ByteSource): Promise<Archive<ZipEntry>> {
  const zip = await yauzl.fromRandomAccessReaderPromise(new IndexReader(source), source.size, {
    decodeStrings: false,
    validateEntrySizes: false,
  });
  checkEntryCount(source, zip.entryCount);
  const entries: ZipEntry[] = [];
  const names = new EntryNames("cp437");
  let unpacked = 0;
  try {
    for await (const found of zip.eachEntry()) {
      if (found.fileNameRaw.at(-1) === 0x2f) continue;
      const entry = entryOf(found);
      if (found.extraFields.some(({ id }) => id === UNICODE_PATH)) entry.name = statedName(found);
      else names.set(entry, found.fileNameRaw);
      if (entry.offset + entry.packedSize > source.size) {
        throw malformed(source, "it lies beyond the end of the file", at(entry.name));
      }
      unpacked += entry.size;
      checkRatio(source, unpacked, entry);
      entries.push(entry);
    }
  } catch (error) {
    const last = entries.at(-1)?.name;
    throw malformed(source, error, last ? at(last).replace("at", "after") : "at its first entry");
  }
  names.finish();
  return {
    entries,
    read: (entry) =>
      readEntry(source, entry).catch((error: unknown) => {
        throw malformed(source, error, at(entry.name));
      }),
    stamp: ({ size, crc }) => `${size}:crc${crc}`,
    // Old tools count entries in 16 bits, and let the number wrap around.
    isCutOff: await hasFurtherEntries(source, zip),
  };
}

function entryOf(found: yauzl.Entry): ZipEntry {
  return {
    name: "",
    size: found.uncompressedSize,
    packedSize: found.compressedSize,
    offset: found.relativeOffsetOfLocalHeader,
    crc: found.crc32,
    isDeflated: found.compressionMethod === DEFLATED,
    unread: obstacleTo(found),
  };
}

function obstacleTo(found: yauzl.Entry): Reason | undefined {
  if (found.isEncrypted()) return "encrypted";
  if (found.compressionMethod !== STORED && found.compressionMethod !== DEFLATED) return "method";
  const isFromUnix = found.versionMadeBy >> 8 === 3;
  return isFromUnix && found.externalFileAttributes >>> 28 === 0xa ? "link" : undefined;
}

function statedName({ generalPurposeBitFlag, fileNameRaw, extraFields }: yauzl.Entry): string {
  return tidyName(yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, true));
}

function checkRatio(source: ByteSource, unpacked: number, { name }: Entry): void {
  if (unpacked <= Math.max(ZIP_RATIO_FROM_BYTES, source.size * MAX_ZIP_RATIO)) return;
  throw pastLimit(
    source,
    `passes the limit of ${MAX_ZIP_RATIO} times its size ${at(name)}, where it would have unpacked to ${formatNumber(Math.round(unpacked / 1e6))} MB`,
    "If you trust it, unpack it.",
  );
}

async function hasFurtherEntries(source: ByteSource, zip: yauzl.ZipFile): Promise<boolean> {
  const next = Number(zip.readEntryCursor);
  return next + 4 <= source.size && (await source.read(next, 4)).toString("hex") === "504b0102";
}

async function readEntry(source: ByteSource, entry: ZipEntry): Promise<Buffer> {
  const { offset, size, packedSize } = entry;
  if (Math.max(size, packedSize) > MAX_IMAGE_BYTES) {
    throw imageTooLarge(`${source.name}/${entry.name}`);
  }
  const guess = Math.min(LOCAL_HEADER + USUAL_EXTRAS + packedSize, source.size - offset);
  const bytes = await source.read(offset, guess);
  if (bytes.readUInt32LE(0) !== LOCAL_SIGNATURE) throw new Error("its header is missing");
  const start = LOCAL_HEADER + bytes.readUInt16LE(26) + bytes.readUInt16LE(28);
  if (offset + start + packedSize > source.size) throw new Error("it is cut off");
  const packed =
    start + packedSize <= bytes.length
      ? bytes.subarray(start, start + packedSize)
      : await source.read(offset + start, packedSize);
  const file = entry.isDeflated
    ? await promisify(inflateRaw)(packed, { maxOutputLength: size + 1 })
    : packed;
  if (file.length === size && crc32(file) === entry.crc) return file;
  throw new Error("its checksum or size is not what the index says");
}

/** yauzl asks for a few bytes at a time, which would be as many requests to a store. */
class IndexReader extends yauzl.RandomAccessReader {
  readonly #bytes: ReadAhead;

  constructor(source: ByteSource) {
    super();
    this.#bytes = new ReadAhead(source);
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, bytesRead?: number) => void,
  ): void {
    this.#bytes
      .read(position, length)
      .then((bytes) => done(null, bytes.copy(buffer, offset)))
      .catch(done);
  }
}
