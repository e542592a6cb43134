// Writes the few messages of ONNX's protobuf schema that a model needs. Numbers name their fields.

type Bytes = readonly Uint8Array[];
type Numbers = Float32Array | Int8Array | Uint8Array | BigInt64Array;
type Attribute = number | readonly number[] | { readonly float: number };

const FLOAT = 1;
const IR_VERSION = 8;
const RUNTIME_DOMAIN = "com.microsoft";

/** A graph from one tensor of floats to another. Each step gives the name of its result. */
export class OnnxGraph {
  readonly #parts: Uint8Array[] = [];
  #values = 0;

  /** Text in a shape stands for any length. */
  input(name: string, shape: readonly (number | string)[]): string {
    const axes = shape.flatMap((length) =>
      nested(1, typeof length === "number" ? whole(1, length) : text(2, length)),
    );
    this.#parts.push(...nested(11, floats(name, nested(2, axes))));
    return name;
  }

  constant(numbers: Numbers, shape: readonly number[] = [numbers.length]): string {
    const name = `value${this.#values++}`;
    const bytes = new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
    const axes = shape.flatMap((length) => whole(1, length));
    const tensor = [...axes, ...whole(2, typeOf(numbers)), ...text(8, name), ...nested(9, [bytes])];
    this.#parts.push(...nested(5, tensor));
    return name;
  }

  indices(...values: number[]): string {
    return this.constant(BigInt64Array.from(values, BigInt));
  }

  /** An operator of ONNX Runtime's own is named with its domain: `com.microsoft.Gelu`. */
  step(operator: string, inputs: string[], attributes: Record<string, Attribute> = {}): string {
    return this.#node(operator, inputs, `value${this.#values++}`, attributes);
  }

  /** The model's file, with `value` as its output. */
  finish(value: string, name: string): Buffer {
    this.#node("Identity", [value], name, {});
    const graph = [...this.#parts, ...text(2, "graph"), ...nested(12, floats(name, []))];
    return Buffer.concat([
      ...whole(1, IR_VERSION),
      ...nested(7, graph),
      ...nested(8, whole(2, 17)),
      ...nested(8, [...text(1, RUNTIME_DOMAIN), ...whole(2, 1)]),
    ]);
  }

  #node(
    operator: string,
    inputs: string[],
    output: string,
    attributes: Record<string, Attribute>,
  ): string {
    const dot = operator.lastIndexOf(".");
    const node = [
      ...inputs.flatMap((input) => text(1, input)),
      ...text(2, output),
      ...text(4, operator.slice(dot + 1)),
      ...Object.entries(attributes).flatMap(([name, value]) =>
        nested(5, [...text(1, name), ...attribute(value)]),
      ),
      ...text(7, operator.slice(0, Math.max(dot, 0))),
    ];
    this.#parts.push(...nested(1, node));
    return output;
  }
}

function typeOf(numbers: Numbers): number {
  if (numbers instanceof Float32Array) return FLOAT;
  if (numbers instanceof Uint8Array) return 2;
  return numbers instanceof Int8Array ? 3 : 7;
}

/** The value, and then its kind. */
function attribute(value: Attribute): Bytes {
  if (typeof value === "number") return [...whole(3, value), ...whole(20, 2)];
  if (!("float" in value)) return [...value.flatMap((each) => whole(8, each)), ...whole(20, 7)];
  return [varint(2 * 8 + 5), new Uint8Array(Float32Array.of(value.float).buffer), ...whole(20, 1)];
}

function floats(name: string, shape: Bytes): Bytes {
  return [...text(1, name), ...nested(2, nested(1, [...whole(1, FLOAT), ...shape]))];
}

function whole(field: number, value: number): Bytes {
  return [varint(field * 8), varint(value)];
}

function text(field: number, value: string): Bytes {
  return nested(field, [Buffer.from(value)]);
}

function nested(field: number, parts: Bytes): Bytes {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return [varint(field * 8 + 2), varint(length), ...parts];
}

function varint(value: number): Uint8Array {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push(128 + (rest % 128));
  return Uint8Array.of(...bytes, rest);
}
