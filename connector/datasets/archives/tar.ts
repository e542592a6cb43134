import { posix } from "node:path";
import { hasImageExtension } from "../image-names.ts";
import { imageTooLarge, MAX_IMAGE_BYTES, MAX_SIDE_FILE_BYTES } from "../limits.ts";
import type { Cells } from "../place/fields.ts";
import type { Reason } from "../place/other-files.ts";
import {
  type Archive,
  type ArchiveOptions,
  at,
  checkEntryCount,
  type Entry,
  malformed,
} from "./archive.ts";
import { type ByteSource, ReadAhead } from "./byte-source.ts";
import { EntryNames, tidyName } from "./entry-names.ts";
import { BLOCK, type Extension, parseHeader, parsePax, untilZero } from "./tar-header.ts";

const EMPTY = Buffer.alloc(BLOCK);
/** More zeros than any tool pads with: the room that a download has yet to fill. */
const MOST_PADDING = 4 << 20;
const LARGEST_EXTENSION = 1 << 20;

interface TarEntry extends Entry {
  name: string;
  readonly size: number;
  readonly offset: number;
  cells?: Cells;
  unread?: Reason;
}

/** A tar file has no index, so this steps from header to header, reading side files on the way. */
export async function openTar(
  source: ByteSource,
  { fields }: ArchiveOptions,
): Promise<Archive<TarEntry>> {
  const bytes = new ReadAhead(source);
  const names = new EntryNames("windows-1252");
  const entries: TarEntry[] = [];
  const links: { entry: TarEntry; target: string }[] = [];
  let extension: Extension = {};
  let padding = 0;
  let headers = 0;
  for (let position = 0; position < source.size && padding <= MOST_PADDING; ) {
    const block = await bytes.read(position, BLOCK);
    position += BLOCK;
    if (block.equals(EMPTY.subarray(0, block.length))) {
      // Reading on finds the rest of tar files that were joined with `cat`.
      padding += BLOCK;
      continue;
    }
    const header = parseHeader(block);
    if (!header) {
      const last = entries.at(-1)?.name;
      if (last === undefined) throw malformed(source, "it does not start as a tar file does");
      const problem = block.length < BLOCK ? "it is cut off" : "what follows is no tar header";
      throw malformed(source, problem, at(last).replace("at", "after"));
    }
    padding = 0;
    const { type } = header;
    const isExtension = "xXgLK".includes(type);
    const stated = isExtension ? header.size : (extension.size ?? header.size);
    const size = "12345".includes(type) ? 0 : stated;
    const entry: TarEntry = { name: "", size, offset: position };
    const rawName = extension.name ?? header.name;
    names.set(entry, rawName);
    if (position + size > source.size) throw malformed(source, "it is cut off", at(entry.name));
    position += Math.ceil(size / BLOCK) * BLOCK;
    if (isExtension) {
      if (size > LARGEST_EXTENSION) throw malformed(source, "a header is too long", at(entry.name));
      const body = Buffer.from(await bytes.read(entry.offset, size));
      if (type === "L") extension.name = untilZero(body);
      else if (type === "K") extension.target = untilZero(body);
      else if (type !== "g") extension = { ...extension, ...parsePax(body) };
      continue;
    }
    checkEntryCount(source, ++headers);
    if (type === "1" || type === "2") {
      const target = (extension.target ?? header.target).toString();
      const from = type === "2" ? posix.dirname(entry.name) : "";
      links.push({ entry, target: tidyName(posix.join(from, target)) });
    } else if ("07S".includes(type) && rawName.at(-1) !== 0x2f) {
      if (type === "S" || extension.isSparse) entry.unread = "method";
      else if (size <= MAX_SIDE_FILE_BYTES && fields.areIn(entry.name)) {
        entry.cells = fields.ofSideFile(entry.name, await bytes.read(entry.offset, size));
      }
      entries.push(entry);
    }
    extension = {};
  }
  names.finish();
  for (const entry of linkedImages(entries, links)) entries.push(entry);
  return {
    entries,
    isCutOff: padding === 0 || padding > MOST_PADDING,
    async read({ name, offset, size }) {
      if (size > MAX_IMAGE_BYTES) throw imageTooLarge(`${source.name}/${name}`);
      return source.read(offset, size);
    },
    // Shards are often written with one fixed date for all entries, so that says nothing.
    stamp: ({ offset, size }) => `${size}:${offset}:${source.stamp}`,
  };
}

/** As in a folder, a file that is reached in two ways counts once, under its own name. */
function* linkedImages(
  entries: readonly TarEntry[],
  links: readonly { entry: TarEntry; target: string }[],
): Generator<TarEntry> {
  if (links.length === 0) return;
  const byName = new Map(entries.map((entry) => [entry.name, entry]));
  for (const { entry, target } of links) {
    const file = byName.get(target);
    if (!file) yield { ...entry, unread: "link" };
    else if (!hasImageExtension(file.name)) yield { ...file, name: entry.name };
  }
}
