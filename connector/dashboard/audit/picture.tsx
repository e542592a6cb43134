import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { auditPath, problemOf, request } from "../api/client.ts";

interface PictureProps {
  readonly auditId: string;
  readonly image: string;
  readonly size: number;
}

/** Fetched by script, since an `img` could not send the token. */
export function Picture({ auditId, image, size }: PictureProps): VNode {
  const [state, setState] = useState<{ url?: string; failure?: string }>({});
  useEffect(() => {
    const stop = new AbortController();
    let url = "";
    request(auditPath(auditId, "picture", { image, size }), { signal: stop.signal })
      .then(async (response) => {
        url = URL.createObjectURL(await response.blob());
        setState({ url });
      })
      .catch((error) => stop.signal.aborted || setState({ failure: problemOf(error).message }));
    return () => {
      stop.abort();
      URL.revokeObjectURL(url);
    };
  }, [auditId, image, size]);
  return (
    <span class="picture" title={state.failure}>
      {state.url && <img src={state.url} alt={image} />}
      {state.failure && "Cannot be shown"}
    </span>
  );
}
