/** The file may be a sound picture, which this program cannot show. */
export class BeyondDecoderError extends Error {}

/** The file begins as a picture, but too little of it can be decoded. */
export class DamagedFileError extends Error {}

export function tooManyPixels(limit: number): BeyondDecoderError {
  return new BeyondDecoderError(`it has more than the limit of ${limit / 1e6} million pixels`);
}
