const IMAGE_EXTENSION = /\.(jpe?g|jpe|jfif|png|apng|webp|gif|avif|tiff?|bmp|hei[cf])$/i;

/** Folders in which systems and NAS boxes keep thumbnails and deleted files. */
const SYSTEM_FOLDERS = new Set([
  "__macosx",
  "@eadir",
  "#recycle",
  "@recycle",
  "$recycle.bin",
  "system volume information",
  "lost+found",
]);

export const IMAGE_FORMATS = "JPEG, PNG, WebP, GIF, AVIF, TIFF, BMP or HEIC";

export function isJunk(name: string): boolean {
  return name.startsWith(".") || SYSTEM_FOLDERS.has(name.toLowerCase());
}

export function hasImageExtension(path: string): boolean {
  return IMAGE_EXTENSION.test(path);
}

export function isImageName(name: string): boolean {
  return hasImageExtension(name) && !isJunk(name);
}

export function withoutExtension(path: string): string {
  return path.replace(IMAGE_EXTENSION, "");
}

/** Forward slashes, and no leading `./`. */
export function normalisePath(path: string): string {
  const forward = path.includes("\\") ? path.replaceAll("\\", "/") : path;
  return forward.startsWith("./") ? forward.replace(/^(\.\/+)+/, "") : forward;
}
