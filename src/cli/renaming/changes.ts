import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isStarter } from "../../generators/plan.js";
import { SECURITY_OWNER } from "../../generators/security.js";
import { Diagnostics } from "../../model/diagnostics.js";
import { listFiles } from "../../readers/files.js";
import { decodeText, encodeText } from "../../readers/text.js";
import { isScript } from "../../render/imports.js";
import type { Change, Tools } from "../../workspace/changes.js";
import type { Entry } from "../../workspace/ledger.js";
import { fitList, merge, type Versions } from "../../workspace/merge/index.js";
import { isInsideApp } from "../../workspace/paths.js";
import type { App } from "../../workspace/settings.js";
import { isScaffolding, regenerate } from "./regenerate.js";
import type { Rename } from "./rename.js";
import { rewrite, stateAfter, type Context, type State } from "./rewrite.js";
import type { Texts } from "./texts.js";

/** A rename, worked out but not written. */
export interface Outcome extends State {
  changes: Change[];
  /** Generated text that is known to suit the new name, by path. */
  generated: Texts;
}

function read(root: string, path: string): Change["before"] {
  if (!existsSync(join(root, path))) return undefined;
  const bytes = readFileSync(join(root, path));
  return { bytes, ...decodeText(bytes, path) };
}

function recordsOf({ ledger }: Tools): Map<string, { owner: string; entry: Entry }> {
  return new Map(
    ledger.owners.flatMap((owner) =>
      [...ledger.entriesOf(owner)].map(([path, entry]) => [path, { owner, entry }] as const),
    ),
  );
}

/** A file that the person keeps in a layout of their own stays in it. */
async function tidied(
  { formatter }: Tools,
  path: string,
  old: string,
  text: string,
): Promise<string> {
  if (text === old || !isScript(path)) return text;
  const wasFormatted = (await formatter.format(old, path).catch(() => undefined)) === old;
  return wasFormatted ? formatter.format(text, path) : text;
}

/** The changes that put `outcome` at `path`, taking away the file at `from` if that is another. */
function placing(root: string, from: string, path: string, outcome: Partial<Change>): Change[] {
  const before = read(root, path);
  if (outcome.after === before?.text && !outcome.choices && from === path) return [];
  const placed: Change = { path, before, verb: before ? "update" : "create", ...outcome };
  const old = from === path ? undefined : read(root, from);
  if (!old) return [placed];
  const { encoding, bom, crlf } = old.style;
  const isPlain = encoding === "utf8" && !bom && !crlf;
  const after =
    typeof placed.after === "string" && !isPlain
      ? encodeText(placed.after, old.style)
      : placed.after;
  return [
    { path: from, verb: "remove", before: old, note: "moved" },
    { ...placed, after },
  ];
}

/** Moves the files that hold no source, such as an image beside a view. */
function otherMoves(root: string, rename: Rename, { texts }: State): Change[] {
  return ["app", "test", "templates"]
    .flatMap((folder) => listFiles(join(root, folder)).map((file) => `${folder}/${file}`))
    .filter((path) => !texts.has(path) && rename.pathOf(path) !== path && !isScript(path))
    .flatMap((path): Change[] => [
      { path, verb: "remove", note: "moved" },
      { path: rename.pathOf(path), verb: "create", after: readFileSync(join(root, path)) },
    ]);
}

/** A file may replace one that `generate-all` wrote after a rename by hand, if nobody has edited that. */
function refuseCollisions(context: Context, rename: Rename, moving: string[]): void {
  const { root } = context;
  const records = recordsOf(context);
  const isReplaceable = (path: string): boolean => {
    const entry = records.get(path)?.entry;
    return entry !== undefined && isScaffolding(entry) && entry.text === read(root, path)?.text;
  };
  const problems = new Diagnostics();
  for (const from of moving.filter((path) => existsSync(join(root, path)))) {
    const file = rename.pathOf(from);
    if (file === from) continue;
    if (!isInsideApp(root, file)) problems.add({ file }, "it would lie outside the app");
    else if (existsSync(join(root, file)) && !isReplaceable(file))
      problems.add({ file }, `it is in the way of ${from}`, "Move it, or choose another name.");
  }
  problems.throwIfAny();
}

/** The old and the new path of each file that moves. */
function movesOf(rename: Rename, { texts }: State): Map<string, string> {
  const pairs = [...texts.keys()].map((path) => [path, rename.pathOf(path)] as const);
  return new Map(pairs.filter(([from, to]) => from !== to));
}

/** What was generated for the scaffolding that has been edited since, with the rename made in it. */
function renamedBases(context: Context, rename: Rename, state: State): Texts {
  const edited = [...recordsOf(context)]
    .filter(([path, { entry }]) => isScaffolding(entry) && entry.text !== state.texts.get(path))
    .map(([path, { entry }]) => [path, entry.text] as const);
  if (edited.length === 0) return new Map();
  const texts = new Map([...state.texts, ...edited]);
  return rewrite(
    context,
    rename,
    { ...state, texts },
    edited.map(([path]) => path),
  );
}

async function merged(
  { formatter }: Tools,
  path: string,
  versions: Versions,
): Promise<Partial<Change>> {
  const { base, mine, theirs } = versions;
  if (base === theirs) return { after: mine };
  const result = base === mine ? theirs : await merge(path, versions, formatter);
  return typeof result === "string"
    ? { after: result }
    : { verb: "conflict", note: "your edit and the change meet", choices: result };
}

/**
 * Renames in the person's text and in what was generated alike, so that the two differ only by the
 * person's edits. Those are then merged into what is generated now. The ledger is updated in memory.
 */
export async function planChanges(
  app: App,
  context: Context,
  rename: Rename,
  state: State,
): Promise<Outcome> {
  const { root, ledger } = context;
  const records = recordsOf(context);
  const changes = otherMoves(root, rename, state);
  const moves = movesOf(rename, state);
  refuseCollisions(context, rename, [...moves.keys(), ...changes.map(({ path }) => path)]);
  const replaced = new Set(moves.values());
  const paths = [...state.texts.keys()].filter((path) => !replaced.has(path));
  const rewritten = rewrite(context, rename, state, paths);
  const { model, texts } = stateAfter(context, rename, state, rewritten);
  const fresh = await regenerate(app, context, { model, texts });
  const bases = renamedBases(context, rename, state);

  const generated: Texts = new Map();
  for (const [from, { owner, entry }] of records) {
    if (replaced.has(from)) continue;
    const path = rename.pathOf(from);
    const next = isScaffolding(entry) ? fresh.get(path) : undefined;
    // For other generators, the rename is one more edit of the person's.
    const kept = next ? { ...next, generator: entry.generator } : entry;
    if (path !== from || rename.ownerOf(owner) !== owner) ledger.record(owner, from);
    ledger.record(rename.ownerOf(owner), path, kept);
    if (!isStarter(entry) && owner !== SECURITY_OWNER) generated.set(path, kept.text);
  }
  for (const [from, text] of rewritten) {
    const path = rename.pathOf(from);
    const mine = await tidied(context, path, state.texts.get(from) ?? "", text);
    const { owner, entry } = records.get(from) ?? {};
    const theirs = entry && isScaffolding(entry) ? fresh.get(path)?.text : undefined;
    const edited = entry && bases.get(from);
    const base = entry && edited ? await tidied(context, path, entry.text, edited) : mine;
    const outcome = await merged(context, path, { base, mine, theirs: theirs ?? base });
    if (owner && entry && edited && theirs && path.endsWith(".tsx")) {
      // What the person has made of a list is remembered in its base, which the rename replaces.
      const { nextBase } = await fitList(
        path,
        { stored: base, mine, theirs },
        undefined,
        context.formatter,
      );
      if (nextBase !== theirs)
        ledger.record(rename.ownerOf(owner), path, { generator: entry.generator, text: nextBase });
    }
    if (outcome.choices && owner) {
      outcome.owner = rename.ownerOf(owner);
      outcome.entry = ledger.entriesOf(outcome.owner).get(path);
    }
    texts.set(path, typeof outcome.after === "string" ? outcome.after : mine);
    changes.push(...placing(root, from, path, outcome));
  }
  return { model, texts, changes, generated };
}
