/** Kept beside the content, so that an upload stays a plain `Uint8Array`. */
const names = new WeakMap<Uint8Array, string>();

const MAX_NAME_LENGTH = 255;

/** Notes what a form's file was called, without folders or invisible characters. */
export function withFileName(bytes: Uint8Array, name: string): Uint8Array {
  const base = name.split(/[\\/]/).at(-1) ?? "";
  const visible = base.replace(/[\p{Cc}\p{Cf}\p{Cs}]/gu, "").normalize();
  names.set(bytes, shortenFileName(visible.trim(), MAX_NAME_LENGTH));
  return bytes;
}

/** Undefined unless the value is a file that a form has just sent. */
export function fileNameOf(value: unknown): string | undefined {
  return value instanceof Uint8Array ? names.get(value) : undefined;
}

/** Keeps the extension. */
export function shortenFileName(name: string, most: number): string {
  if (name.length <= most) return name;
  const extension = /\.\w{1,8}$/.exec(name)?.[0] ?? "";
  const stem = name.slice(0, Math.max(0, most - extension.length)).replace(/\p{Cs}$/u, "");
  return (stem + extension).slice(0, most);
}

const OTHER_EXTENSIONS: Record<string, string[]> = {
  jpg: ["jpeg"],
  tif: ["tiff"],
  txt: ["csv", "tsv", "md", "json", "log"],
};

/** Adds the extension that the content calls for, so that a picture is never saved as a program. */
export function withExtension(name: string, extension: string): string {
  const fitting = [extension, ...(OTHER_EXTENSIONS[extension] ?? [])];
  return fitting.some((each) => name.toLowerCase().endsWith(`.${each}`))
    ? name
    : `${name}.${extension}`;
}
