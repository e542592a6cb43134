import type { EditorTask } from "../../connector/embedded/protocol.ts";

/** The last task's, this one's and the next one's, with one to spare. */
const KEPT = 4;

const loads = new Map<string, Promise<HTMLImageElement | undefined>>();

/** Fetches a task's picture, once, and keeps it in the browser's memory. False if that failed. */
export async function loadPicture({ data }: EditorTask): Promise<boolean> {
  const load = loads.get(data.image) ?? fetchImage(data.image);
  loads.set(data.image, load);
  for (const old of [...loads.keys()].slice(0, -KEPT)) loads.delete(old);
  if (await load) return true;
  loads.delete(data.image);
  return false;
}

function fetchImage(url: string): Promise<HTMLImageElement | undefined> {
  return new Promise((resolve) => {
    const image = new Image();
    image.addEventListener("load", () => {
      resolve(image);
      // Ahead of time, if it can be: drawing the task decodes it otherwise.
      image.decode().catch(() => {});
    });
    image.addEventListener("error", () => resolve(undefined));
    image.src = url;
  });
}
