/** The file may be a sound picture, which this program cannot show. Any other error: corrupt. */
export class BeyondDecoderError extends Error {}

export function tooManyPixels(limit: number): BeyondDecoderError {
  return new BeyondDecoderError(`it has more than the limit of ${limit / 1e6} million pixels`);
}
