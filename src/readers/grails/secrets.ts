import { lineageOf, type ClassDraft } from "../../model/drafts/draft.js";
import { hideSecret, looksSecret } from "../../model/drafts/secrets.js";

function keyOf({ mapping: { id } }: ClassDraft): unknown[] {
  if (typeof id !== "object" || id === null) return [];
  if ("composite" in id && Array.isArray(id.composite)) return id.composite;
  return "name" in id ? [id.name] : [];
}

/**
 * A Grails app keeps its secrets off pages in its own views, which are not imported. So a password
 * or a token is known by its name, unless a constraint already says that it is a password.
 */
export function hideSecrets(draft: ClassDraft, all: ClassDraft[]): void {
  const family = all.filter((each) => lineageOf(each).includes(draft));
  for (const field of draft.fields.filter(looksSecret)) {
    const { name, location } = field;
    if (draft.constraints.get(name)?.has("password")) continue;
    const isKey = family.some((each) => keyOf(each).includes(name));
    const outcome = hideSecret(draft, field, isKey);
    draft.notes.push({ location, message: `${name} looks secret, ${outcome}` });
    const isUsedIn = ({ label = "" }: ClassDraft): boolean =>
      label.match(/this\.[\p{L}\p{N}_$]+/gu)?.includes(`this.${name}`) ?? false;
    for (const each of isKey ? [] : family.filter(isUsedIn)) {
      each.label = undefined;
      each.notes.push({
        location: each.location,
        message: `toString is left out: it shows ${name}`,
      });
    }
  }
}
