import { constrain, type ClassDraft, type FieldDraft } from "./draft.js";
import { sqlName } from "../names.js";

const SECRET = new RegExp(
  `(^|_)(${[
    "\\w*pass(word|wd|phrase|code)",
    "pass|pwd?|pw_?hash|passhash|secret|salt|token|otp|totp|cvv|cvc|pin|credentials?",
    "(api|private|secret|access|activation|auth|session|encryption|signing|reset|license)_?key",
    "(recovery|backup|reset|verification|otp)_codes?",
    "session_data|security_(stamp|answer)",
  ].join("|")})(_?(hash|hashed|digest|salt|encrypted|enc|crypt|ciphertext|md5|sha\\d*|value))?$`,
);

export const looksSecret = ({ name, type }: FieldDraft): boolean =>
  type.kind === "value" &&
  ["string", "Text", "Bytes", "Json", "list"].includes(type.type) &&
  SECRET.test(sqlName(name));

/** Keeps a property off pages and out of exports. Says what it did. */
export function hideSecret(draft: ClassDraft, field: FieldDraft, isKey: boolean): string {
  if (isKey) return "but it is the key, and so is shown: restrict or remove its pages";
  if (field.type.kind === "value" && ["string", "Text"].includes(field.type.type)) {
    constrain(draft, field.name, "password", true);
    return "so it is never shown or exported; what a form sets is stored as typed, not hashed";
  }
  constrain(draft, field.name, "display", field.optional ? false : "INPUT_ONLY");
  return "so pages and exports leave it out; JSON still has it";
}
