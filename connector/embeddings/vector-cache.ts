import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";

const LEVELS = 32_767;
const BUSY_MS = 30_000;

const TABLES = `
  CREATE TABLE IF NOT EXISTS vectors (id INTEGER PRIMARY KEY, pixels BLOB UNIQUE, vector BLOB);
  CREATE TABLE IF NOT EXISTS stamps (stamp BLOB PRIMARY KEY, id INTEGER) WITHOUT ROWID;`;

/**
 * One model's vectors, for any number of audits and processes. A vector is found by the digest of
 * its pixels, so it outlasts a move or a copy, and by stamps, which spare reading the image.
 */
export class VectorCache {
  readonly #byStamp: Database.Statement<[Uint8Array], Buffer>;
  readonly #byPixels: Database.Statement<[Uint8Array], Buffer>;
  readonly keep: (pixels: Uint8Array, stamp: Uint8Array | undefined, packed: Buffer) => void;

  constructor(path: string) {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const database = new Database(path, { timeout: BUSY_MS });
    database.pragma("journal_mode = WAL");
    // A power cut may lose the last vectors, but spoils none.
    database.pragma("synchronous = NORMAL");
    database.transaction(() => database.exec(TABLES)).immediate();
    const select = (from: string): Database.Statement<[Uint8Array], Buffer> =>
      database.prepare<[Uint8Array], Buffer>(`SELECT vector FROM ${from} = ?`).pluck();
    this.#byStamp = select("stamps JOIN vectors USING (id) WHERE stamp");
    this.#byPixels = select("vectors WHERE pixels");
    const add = database.prepare("INSERT OR IGNORE INTO vectors (pixels, vector) VALUES (?, ?)");
    const link = database.prepare(
      "INSERT OR REPLACE INTO stamps SELECT ?, id FROM vectors WHERE pixels = ?",
    );
    this.keep = database.transaction<VectorCache["keep"]>((pixels, stamp, packed) => {
      add.run(pixels, packed);
      if (stamp) link.run(stamp, pixels);
    }).immediate;
  }

  byStamp(stamp: Uint8Array): Buffer | undefined {
    return this.#byStamp.get(stamp);
  }

  byPixels(pixels: Uint8Array): Buffer | undefined {
    return this.#byPixels.get(pixels);
  }
}

/** A step, and then each number as a 16-bit multiple of it. */
export function pack(vector: Float32Array): Buffer {
  const step = vector.reduce((most, one) => Math.max(most, Math.abs(one)), 0) / LEVELS;
  const packed = Buffer.alloc(4 + 2 * vector.length);
  packed.writeFloatLE(step);
  for (const [at, number] of vector.entries()) {
    packed.writeInt16LE(Math.round(number / step) || 0, 4 + 2 * at);
  }
  return packed;
}

export function unpack(packed: Buffer): Float32Array {
  const step = packed.readFloatLE();
  const vector = new Float32Array((packed.length - 4) / 2);
  for (let at = 0; at < vector.length; at++) vector[at] = step * packed.readInt16LE(4 + 2 * at);
  return vector;
}
