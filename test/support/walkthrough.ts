import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execute, succeeding } from "./processes.ts";
import { CHECKOUT } from "./scratch.ts";

export const readDoc = (name) => readFileSync(join(CHECKOUT, "docs", name), "utf8");

export function sectionOf(text, heading) {
  return text.split(/^## /m).find((section) => section.startsWith(heading));
}

/** A diff in the docs has no line numbers. Its lines after the first keep the indentation that they are shown with. */
function applyDiff(folder, file, diff) {
  const side = (sign) =>
    diff
      .split("\n")
      .filter((line) => line[0] === sign || line[0] === " ")
      .map((line) => line.slice(1));
  const pattern = side("-")
    .map((line) => line.trim().replace(/[^\w ]/g, "\\$&"))
    .join("\\s*");
  folder.edit(file, new RegExp(`(?<=^\\s*)${pattern}`, "m"), () => side("+").join("\n").trim());
}

/**
 * Does what a page says: runs the commands of its `sh` blocks, and writes, appends to or patches
 * the files that its other blocks name. Gives the folder that it ends in.
 */
export async function follow(text, start) {
  let folder = start;
  for (const [, language, verb, file, body] of text.matchAll(
    /^```(\w+)(?: (file|append)=(\S+))?\n([^]*?)^```/gm,
  )) {
    if (language === "diff") applyDiff(folder, file, body);
    else if (file) folder.write(file, (verb === "append" ? folder.read(file) : "") + body);
    for (const line of language === "sh" ? body.trim().split(/\n| && /) : []) {
      const [program, ...args] = [...line.replace(/ +#.*/, "").matchAll(/'([^']*)'|(\S+)/g)].map(
        ([, quoted, bare]) => quoted ?? bare,
      );
      if (program === "cd") folder = folder.inner(args[0]);
      else if (program === "npm") await succeeding(execute("npm", args, { cwd: folder.root }));
      else if (program !== "sangreal") throw new Error(`Cannot follow: ${line}`);
      // The test serves the app itself, and its packages are already in reach.
      else if (args[0] !== "run-app")
        await folder.ok(args[0] === "create-app" ? [...args, "--no-install"] : args);
    }
  }
  return folder;
}
