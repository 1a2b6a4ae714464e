import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../model/diagnostics.js";
import { encodeText, type TextStyle } from "../readers/text.js";
import { STATE_FOLDER } from "./app.js";
import type { Change, Tools } from "./changes.js";
import { commit, type Write } from "./transaction.js";

export function altersFile({ verb, after }: Change): boolean {
  return verb === "remove" || after !== undefined;
}

/** A file keeps its encoding and line ends; a new one has those of the Prettier settings. */
async function bytesOf(
  { path, before, after }: Change,
  { formatter }: Tools,
): Promise<Uint8Array | undefined> {
  if (typeof after !== "string") return after;
  const crlf = (await formatter.optionsFor(path)).endOfLine === "crlf";
  const style: TextStyle = before?.style ?? { encoding: "utf8", bom: false, crlf };
  return encodeText(after, style);
}

/** An editor may have saved the file while a prompt was open. */
function refuseIfEditedSince(root: string, { path, verb, before, after }: Change): void {
  const isBinary = after instanceof Uint8Array || (verb === "remove" && !before);
  if (isBinary) return;
  const file = join(root, path);
  const isSame = existsSync(file) ? before?.bytes.equals(readFileSync(file)) : !before;
  if (isSame) return;
  const hint = "Nothing was changed. Run the command again.";
  throw new UserError([
    { location: { file: path }, message: "it changed while the command ran", hint },
  ]);
}

/** Writes the changes and their merge bases, all or nothing. Gives the folder of any backups. */
export async function applyChanges(tools: Tools, changes: Change[]): Promise<string | undefined> {
  const { root, ledger } = tools;
  const backups = `${STATE_FOLDER}/backup/${new Date().toISOString().replace(/[:.]/g, "-")}`;
  const writes: Write[] = [];
  for (const change of changes) {
    const { path, owner, entry, before, needsBackup } = change;
    if (owner) ledger.record(owner, path, entry);
    if (needsBackup) writes.push({ path: `${backups}/${path}`, content: before?.bytes });
    if (altersFile(change)) writes.push({ path, content: await bytesOf(change, tools) });
  }
  for (const change of changes.filter(altersFile)) refuseIfEditedSince(root, change);
  commit(root, [...writes, ...ledger.writes()]);
  return changes.some(({ needsBackup }) => needsBackup) ? backups : undefined;
}
