import { deflateSync } from "node:zlib";

const SAMPLE_FORMATS = { Uint: 1, Int: 2, Float: 3 };

/** A TIFF of one strip, with its directory in front. sharp writes no signed or many-band ones. */
export function tiff(
  Samples,
  sampleAt: (x: number, y: number, band: number) => number,
  { side = 64, bands = 1, rgb = false, extra = 0, noData = "", deflate = false } = {},
) {
  const samples = new Samples(side * side * bands);
  for (let at = 0; at < samples.length; at++) {
    const pixel = Math.floor(at / bands);
    samples[at] = sampleAt(pixel % side, Math.floor(pixel / side), at % bands);
  }
  const strip = deflate ? deflateSync(samples, { level: 0 }) : Buffer.from(samples.buffer);
  const each = (value, count = bands) => Array(count).fill(value);
  const stripAt = 1024;
  const tags = Object.entries({
    256: [side],
    257: [side],
    258: each(Samples.BYTES_PER_ELEMENT * 8),
    259: [deflate ? 8 : 1],
    262: [rgb ? 2 : 1],
    273: [stripAt],
    277: [bands],
    278: [side],
    279: [strip.length],
    338: each(extra, bands - (rgb ? 3 : 1)),
    339: each(SAMPLE_FORMATS[/^\D+/.exec(Samples.name)[0]]),
    42113: noData && `${noData}\0`,
  }).filter(([, values]) => values.length > 0);

  const head = Buffer.alloc(stripAt);
  head.write("II*\0\x08\0\0\0", "latin1");
  head.writeUInt16LE(tags.length, 8);
  let free = 256;
  for (const [place, [tag, values]] of tags.entries()) {
    const at = 10 + place * 12;
    const isText = typeof values === "string";
    const bytes = isText ? Buffer.from(values) : Buffer.from(Uint32Array.from(values).buffer);
    head.writeUInt16LE(Number(tag), at);
    head.writeUInt16LE(isText ? 2 : 4, at + 2);
    head.writeUInt32LE(values.length, at + 4);
    head.writeUInt32LE(free, at + 8);
    if (bytes.length <= 4) bytes.copy(head.fill(0, at + 8, at + 12), at + 8);
    else free += bytes.copy(head, free);
  }
  return Buffer.concat([head, strip]);
}
