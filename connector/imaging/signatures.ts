/**
 * How files begin, with their bytes read as Latin-1. The first match counts. Not `file-type`: it
 * knows no SVG, OpenEXR or Netpbm, which would be left out as corrupt though they are pictures,
 * and it takes any text that starts with "BM" for a bitmap.
 */
const SIGNATURES = [
  ["JPEG", "\xff\xd8"],
  ["PNG", "\x89PNG"],
  ["GIF", "GIF8[79]a"],
  ["WebP", "RIFF.{4}WEBP"],
  ["TIFF", "II[*+]\0|MM\0[*+]"],
  ["OS/2 bitmap", "BM.{12}[\x0c\x10@]\0{3}"],
  ["BMP", "BM.{13}\0{3}"],
  ["AVIF", ".{4}ftyp(.{4}){0,8}avi[fs]"],
  ["HEIC", ".{4}ftyp(he[iv][cx]|mif1|msf1)"],
  ["JPEG XL", "\xff\n|.{4}JXL "],
  ["JPEG 2000", "\xffO\xffQ|.{4}jP {2}"],
  ["camera raw", ".{4}ftypcrx |FUJIFILMCCD|IIR[OS]|IIU\0"],
  ["Photoshop", "8BPS"],
  ["OpenEXR", "v/1\x01"],
  ["Netpbm", "P[1-7Ff]\\s+[#\\dW]"],
  ["FITS", "SIMPLE  ="],
  ["NumPy", "\x93NUMPY"],
  ["Radiance HDR", "#\\?(RADIANCE|RGBE)"],
  ["JPEG XR", "II\xbc"],
  ["QOI", "qoif"],
  ["DICOM", ".{128}DICM"],
  ["icon", "\0\0\x01\0[^\0]\0"],
  ["PDF", "%PDF-"],
  ["SVG", "(<\\?xml[^>]*>|<!--[^>]*>|<!DOCTYPE svg[^>]*>|\\s)*<svg"],
] as const;

const PATTERNS = SIGNATURES.map(([format, start]) => ({
  format,
  pattern: new RegExp(`^(?:${start})`, "s"),
}));

export type ImageFormat = (typeof SIGNATURES)[number][0];

/** By content, since extensions and content types are often wrong. Not all can be decoded. */
export function formatOf(file: Buffer): ImageFormat | undefined {
  const start = file.toString("latin1", 0, 512);
  return PATTERNS.find(({ pattern }) => pattern.test(start))?.format;
}
