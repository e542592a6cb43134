import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { auditPath, problemOf, request } from "../api/client.ts";

interface PictureProps {
  readonly auditId: string;
  readonly image: string;
  readonly size: number;
  /** How a box is shown. Default: as a crop. */
  readonly view?: "crop" | "scene";
  /** Default: the image's id. */
  readonly alt?: string;
  /** Told when the picture can be seen, and when it is gone again. */
  readonly onShown?: (isShown: boolean) => void;
}

/** Fetched by script, since an `img` could not send the token. */
export function Picture({
  auditId,
  image,
  size,
  view = "crop",
  alt = image,
  onShown,
}: PictureProps): VNode {
  const [state, setState] = useState<{ url?: string; failure?: string }>({});
  useEffect(() => {
    const stop = new AbortController();
    let url = "";
    request(auditPath(auditId, "picture", { image, size, view }), { signal: stop.signal })
      .then(async (response) => {
        url = URL.createObjectURL(await response.blob());
        setState({ url });
      })
      .catch((error) => stop.signal.aborted || setState({ failure: problemOf(error).message }));
    return () => {
      stop.abort();
      URL.revokeObjectURL(url);
      onShown?.(false);
    };
  }, [auditId, image, size, view]);
  return (
    <span class="picture" title={state.failure}>
      {state.url && <img src={state.url} alt={alt} onLoad={() => onShown?.(true)} />}
      {state.failure && "Cannot be shown"}
    </span>
  );
}
