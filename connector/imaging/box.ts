/** A part of an upright image, in shares of its width and height, and within its edges. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** A W3C media fragment, so that a box's id says where it is and survives a reordered label file. */
const FRAGMENT = /#xywh=percent:([\d.]+),([\d.]+),([\d.]+),([\d.]+)$/;

export function boxId(image: string, { x, y, width, height }: Box): string {
  const percents = [x, y, width, height].map((share) => Math.round(share * 10_000) / 100);
  return `${image}#xywh=percent:${percents.join()}`;
}

/** The image that an item is, or is a part of. */
export function locate(id: string): { readonly image: string; readonly box?: Box } {
  const match = FRAGMENT.exec(id);
  if (!match) return { image: id };
  const [x = 0, y = 0, width = 0, height = 0] = match.slice(1).map((text) => Number(text) / 100);
  return { image: id.slice(0, match.index), box: { x, y, width, height } };
}

/** The id of an item's whole image. */
export function fileOf(id: string): string {
  const at = id.lastIndexOf("#");
  return at >= 0 && FRAGMENT.test(id.slice(at)) ? id.slice(0, at) : id;
}

export function isBox(id: string): boolean {
  return fileOf(id) !== id;
}

/** The end of an id that tells the boxes of one image apart. Empty for a whole image. */
export function fragmentOf(id: string): string {
  return id.slice(fileOf(id).length);
}

export type ItemsOfFile = readonly [string, ...string[]];

/** An image's boxes, or the image itself, under that image's id. */
export function byFile(ids: Iterable<string>): Map<string, ItemsOfFile> {
  const files = new Map<string, [string, ...string[]]>();
  for (const id of ids) {
    const file = fileOf(id);
    const items = files.get(file);
    if (items) items.push(id);
    else files.set(file, [id]);
  }
  return files;
}
