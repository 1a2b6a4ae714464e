import type { Diagnostics } from "../diagnostics.js";
import type { Member } from "../types.js";
import { when } from "./arguments.js";
import type { Constraint } from "./constraint.js";

const MEDIA_TYPE = /^(application|audio|font|image|model|text|video)\/(\*|[a-z\d][\w.+-]*)$/;
/** Kinds of text, which no signature tells apart. */
const UNTELLABLE = /^(text\/(csv|html|markdown)|application\/json|image\/svg\+xml)$/;

const isTellable = (type: unknown): boolean =>
  typeof type === "string" && MEDIA_TYPE.test(type) && !UNTELLABLE.test(type);

const suits = (member: Member): boolean => member.kind === "value" && member.type === "Bytes";

/** Checked on saving, since reading a file's type is asynchronous. */
export const accept: Constraint = {
  suits,
  argument: {
    expects: 'a list of media types that content can show; any text is "text/plain"',
    example: '["image/*", "application/pdf"]',
    read: (value) =>
      when(Array.isArray(value) && value.length > 0 && value.every(isTellable), value),
  },
  check: null,
  messageKey: "invalid.accept",
  // A browser goes by the extension, and would hide a CSV file from "text/plain".
  attributes: ({ accept: types }) => ({ accept: types.join().replace("text/plain", "text/*") }),
  jsonSchema: ({ accept: types }) =>
    types.length === 1 && !types[0]?.endsWith("*")
      ? { contentMediaType: types[0] }
      : { description: `A file of type ${types.join(", ")}` },
};

export const fileName: Constraint = {
  suits,
  argument: {
    expects: "the name of a property",
    example: '"coverName"',
    read: (value) => when(typeof value === "string", value),
  },
  check: null,
  messageKey: null,
  attributes: null,
  jsonSchema: null,
};

/** Checks the properties that keep the names of uploads, and takes them off the form. */
export function linkFileNames(members: Member[], problems: Diagnostics): void {
  for (const member of members) {
    if (member.kind === "embedded") linkFileNames(member.members, problems);
    const name = member.constraints.fileName;
    if (name === undefined) continue;
    const keeper = members.find((each) => each.name === name);
    if (keeper?.kind === "value" && keeper.type === "string" && keeper.optional)
      keeper.constraints.display ??= "OUTPUT_ONLY";
    else {
      const message = `"fileName" on ${member.name} must name an optional string of the same class`;
      problems.add(member.location, message, `Declare it: ${name}?: string;`);
    }
  }
}
