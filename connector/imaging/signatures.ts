/** How files begin, with their bytes read as Latin-1. */
const SIGNATURES = [
  ["jpeg", /^\xff\xd8/],
  ["png", /^\x89PNG/],
  ["gif", /^GIF8[79]a/],
  ["webp", /^RIFF.{4}WEBP/s],
  ["tiff", /^(II[*+]\0|MM\0[*+])/],
  ["bmp", /^BM.{13}\0{3}/s],
  ["heif", /^.{4}ftyp/s],
] as const;

/** `heif` takes in HEIC and AVIF. */
export type ImageFormat = (typeof SIGNATURES)[number][0];

/** By content, since extensions and content types are often wrong. */
export function formatOf(file: Buffer): ImageFormat | undefined {
  const start = file.toString("latin1", 0, 18);
  return SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
}
