export const MAX_PIXELS = 250e6;
/** For HEIC and BMP, which take four bytes of memory a pixel. */
export const MAX_PIXELS_DECODED_WHOLE = 110e6;
/** For pictures that are shown by their own range, which are decoded whole. */
export const MAX_SAMPLE_BYTES = 1000e6;

/** sharp's own limits refuse a sixth band. */
export const SHARP_LIMITS = { limitInputPixels: MAX_PIXELS, limitInputChannels: false } as const;

export const IMAGE_FORMATS = "JPEG, PNG, WebP, GIF, AVIF, TIFF, BMP or HEIC";
