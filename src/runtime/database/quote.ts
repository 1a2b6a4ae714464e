/** A name as standard SQL quotes it, for a statement that is put together as text. */
export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
