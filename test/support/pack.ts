import { buffer } from "node:stream/consumers";
import tar from "tar-stream";

export function tarOf(entries: Iterable<[name: string, content: string | Buffer]>) {
  const pack = tar.pack();
  for (const [name, content] of entries) pack.entry({ name }, content);
  pack.finalize();
  return buffer(pack);
}
