import { fileNameOf, withFileName } from "../../support/uploads.js";

// No page can fill a file input. So a form that is shown again carries the file in a hidden input,
// and nothing waits on the server or expires.

const PREFIX = "_upload.";

export interface HeldUpload {
  name: string;
  value: string;
}

export function holdUpload(input: string, bytes: Uint8Array): HeldUpload {
  const content = Buffer.from(bytes).toString("base64");
  return { name: PREFIX + input, value: `${content}:${fileNameOf(bytes) ?? ""}` };
}

/** Puts each held file where its input would have sent it, unless another was chosen since. */
export function restoreUploads(form: Map<string, (string | Uint8Array)[]>): void {
  for (const [name, [held]] of form) {
    if (!name.startsWith(PREFIX) || typeof held !== "string") continue;
    const input = name.slice(PREFIX.length);
    const end = held.indexOf(":");
    if (end < 0 || form.get(input)?.some((value) => typeof value !== "string")) continue;
    const bytes = new Uint8Array(Buffer.from(held.slice(0, end), "base64"));
    form.set(input, [withFileName(bytes, held.slice(end + 1))]);
  }
}
