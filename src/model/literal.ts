import { isIdentifier } from "./names.js";

/** TypeScript for a value. Whatever a text holds, it stays inside its quotes. */
export function literal(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  if (value instanceof Date) return `new Date(${literal(value.toISOString())})`;
  if (value instanceof Uint8Array) return `Uint8Array.of(${value.join(", ")})`;
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value !== "object" || value === null) {
    const json = JSON.stringify(value) ?? "undefined";
    return json.replace(/[\u2028\u2029]/g, (each) => `\\u${each.charCodeAt(0).toString(16)}`);
  }
  const entries = Object.entries(value).map(([key, each]) => `${objectKey(key)}: ${literal(each)}`);
  return `{ ${entries.join(", ")} }`;
}

export function objectKey(name: string): string {
  if (name === "__proto__") return `[${literal(name)}]`;
  return isIdentifier(name) ? name : literal(name);
}
