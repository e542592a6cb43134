import { range } from "../engine/collections.ts";
import { quote } from "../phrases.ts";
import { type BinaryFile, MAX_DIMENSIONS, type VisitVector } from "./vector-file.ts";

const MAGIC = "\x93NUMPY";
const BLOCK_BYTES = 1 << 22;
const SAVE = 'Save it with np.save(path, np.asarray(vectors, dtype="float32")).';

type ReadNumber = (view: DataView, at: number, isLittleEndian: boolean) => number;

let halves: Float32Array | undefined;

/** By NumPy's name for the type. */
const READERS: Readonly<Record<string, ReadNumber>> = {
  f2: (view, at, isLittleEndian) => {
    halves ??= Float32Array.from(range(1 << 16), fromHalf);
    return halves[view.getUint16(at, isLittleEndian)] as number;
  },
  f4: (view, at, isLittleEndian) => view.getFloat32(at, isLittleEndian),
  f8: (view, at, isLittleEndian) => view.getFloat64(at, isLittleEndian),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
};

interface Header {
  /** Such as `f4` or `U12`. */
  readonly type: string;
  readonly isLittleEndian: boolean;
  readonly isByColumn: boolean;
  readonly shape: readonly number[];
  readonly dataStart: number;
}

export async function isNpy(file: BinaryFile): Promise<boolean> {
  return (await file.read(0, MAGIC.length)).toString("latin1") === MAGIC;
}

/** An array with a row of numbers for each image. */
export async function openNpy(
  file: BinaryFile,
): Promise<{ rows: number; forEachVector(visit: VisitVector): Promise<void> }> {
  const header = await readHeader(file);
  const { type, shape, isByColumn, isLittleEndian, dataStart } = header;
  const readNumber = READERS[type];
  if (!readNumber)
    throw file.error(`holds ${describeType(type)}, not floating-point numbers`, SAVE);
  // Models that pool leave axes of length 1 behind, as in (N, 2048, 1, 1).
  const [rows = 0, ...rest] = shape;
  const dimensions = Math.max(...rest);
  if (rest.length === 0 || rest.filter((length) => length !== 1).length > 1 || dimensions === 0) {
    throw file.error(
      `holds an array of shape (${shape.join(", ")})`,
      "Give it two axes: a row for each image, and a column for each number of its embedding.",
    );
  }
  if (dimensions > MAX_DIMENSIONS) {
    throw file.error(
      `has rows of ${dimensions} numbers, and the limit is ${MAX_DIMENSIONS}`,
      "If the images are its columns, transpose it. Otherwise pool or reduce the embeddings.",
    );
  }
  const width = Number(type.slice(1));
  checkLength(file, header, rows * dimensions * width);

  const forEachVector = async (visit: VisitVector): Promise<void> => {
    const blockRows = Math.ceil(BLOCK_BYTES / (dimensions * width));
    const block = new Uint8Array(blockRows * dimensions * width);
    const view = new DataView(block.buffer);
    const vector = new Float32Array(dimensions);
    const [rowStep, step] = isByColumn ? [width, blockRows * width] : [dimensions * width, width];
    for (let first = 0; first < rows; first += blockRows) {
      const count = Math.min(blockRows, rows - first);
      for (const column of range(isByColumn ? dimensions : 1)) {
        const part = block.subarray(column * step, column * step + count * rowStep);
        await file.readInto(part, dataStart + column * rows * width + first * rowStep);
      }
      for (let row = 0; row < count; row++) {
        for (let at = 0; at < dimensions; at++) {
          vector[at] = readNumber(view, row * rowStep + at * step, isLittleEndian);
        }
        visit(vector, first + row);
      }
    }
  };
  return { rows, forEachVector };
}

/** An array of names or of whole numbers. */
export async function readNpyTexts(file: BinaryFile): Promise<string[]> {
  const header = await readHeader(file);
  const { type, shape, isLittleEndian, dataStart } = header;
  const [rows = 0, ...rest] = shape;
  if (!/^([US]\d+|[iu][48])$/.test(type) || rest.some((length) => length !== 1)) {
    throw file.error(
      `holds ${describeType(type)} of shape (${shape.join(", ")}), not a list of names`,
      "Save them with np.save(path, np.asarray(names, dtype=str)), or as text, one on each line.",
    );
  }
  const width = Number(type.slice(1)) * (type.startsWith("U") ? 4 : 1);
  checkLength(file, header, rows * width);
  const textOf = (cell: Buffer): string => {
    if (type.startsWith("S")) return cell.toString();
    if (!type.startsWith("U")) {
      return BigInt(`0x${(isLittleEndian ? cell.reverse() : cell).toString("hex")}`).toString();
    }
    if (!isLittleEndian) cell.swap32();
    const points = range(width / 4).map((at) => Math.min(cell.readUInt32LE(4 * at), 0x10ffff));
    return String.fromCodePoint(...points);
  };
  const texts: string[] = [];
  const blockRows = Math.ceil(BLOCK_BYTES / width);
  while (texts.length < rows) {
    const count = Math.min(blockRows, rows - texts.length);
    const block = await file.read(dataStart + texts.length * width, count * width);
    for (const row of range(count)) {
      texts.push(textOf(block.subarray(row * width, (row + 1) * width)).split("\0", 1)[0] ?? "");
    }
  }
  return texts;
}

/** The header is a Python dict, after a version and its own length. */
async function readHeader(file: BinaryFile): Promise<Header> {
  const start = await file.read(0, 1 << 16);
  const lengthBytes = start[MAGIC.length] === 1 ? 2 : 4;
  const length = start.length < 12 ? 0 : start.readUIntLE(8, lengthBytes);
  const dataStart = 8 + lengthBytes + length;
  const text = start.toString("latin1", 8 + lengthBytes, dataStart);
  const shape = /["']shape["']:\s*\(([\d\sL,]*)\)/.exec(text)?.[1];
  if (shape === undefined) throw file.error("has a damaged header", "Copy or save it again.");
  const [, order, type = "V"] = /["']descr["']:\s*["']([<>|=]?)(\w+)/.exec(text) ?? [];
  return {
    type,
    isLittleEndian: order !== ">",
    isByColumn: /["']fortran_order["']:\s*True/.test(text),
    shape: shape.match(/\d+/g)?.map(Number) ?? [],
    dataStart,
  };
}

function checkLength(file: BinaryFile, { dataStart }: Header, bytes: number): void {
  const missing = dataStart + bytes - file.size;
  if (missing > 0) throw file.error(`ends ${missing} bytes early`, "Copy or save it again.");
}

function describeType(type: string): string {
  if (type.startsWith("O")) return "pickled Python objects";
  return type.startsWith("V") ? "records" : `values of type ${quote(type)}`;
}

function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}
