import sharp from "sharp";

const then =
  (...steps) =>
  async (file: Buffer) => {
    for (const step of steps) {
      const { width, height } = await sharp(file).metadata();
      file = await step(sharp(file).png({ compressionLevel: 0 }), width, height).toBuffer();
    }
    return file;
  };

const scale = (by) => (image, width) => image.resize(Math.round(width * by));
const jpeg = (quality) => (image) => image.jpeg({ quality });
const mirror = (image) => image.flop();
const pad = (background, across, down) => (image, width, height) => {
  const [left, top] = [Math.round(across * width), Math.round(down * height)];
  return image.extend({ left, right: left, top, bottom: top, background });
};
const crop = (left, top, right, bottom) => (image, width, height) =>
  image.extract({
    left: Math.round(left * width),
    top: Math.round(top * height),
    width: Math.floor((1 - left - right) * width),
    height: Math.floor((1 - top - bottom) * height),
  });

/** The ways in which datasets come by near copies. */
export const ALTERATIONS = {
  "Half the size": then(scale(0.5), jpeg(85)),
  "Squeezed to 96 × 128": then((image) => image.resize(96, 128, { fit: "fill" }), jpeg(85)),
  "JPEG at quality 30": then(jpeg(30)),
  "Enlarged, as WebP": then(scale(1.5), (image) => image.webp({ quality: 70, effort: 0 })),
  "Grey margin of 5%": then(pad("#808080", 0.05, 0.05)),
  "Black bars of 25%": then(pad("black", 0, 0.25), jpeg(75)),
  "5% cut from each side": then(crop(0.05, 0.05, 0.05, 0.05), jpeg(85)),
  "10% cut from two sides": then(crop(0.1, 0.1, 0, 0), jpeg(85)),
  Mirrored: then(mirror, jpeg(85)),
  "Mirrored, cut, shrunk and padded": then(
    ...[mirror, crop(0.03, 0.06, 0.05, 0), scale(0.7), pad("white", 0.15, 0.1), jpeg(70)],
  ),
};
