import type { Classes, Imported } from "./classes.js";
import { constantOf } from "./constants.js";

const AUDITABLE_TRAIT = /(^|\.)Auditable$/;

/** The audit logging plugin's `static auditable`, or its trait of that name. */
export function readAuditable(classes: Classes, { type, draft }: Imported): void {
  if (draft.isPlain) return;
  const { value, from } = classes.staticValue(type, "auditable");
  const hasOptions = value?.kind === "list";
  const isOnlyHandlers =
    hasOptions && constantOf(classes.project, from, value.named.get("handlersOnly")) === true;
  draft.isAuditable = value
    ? (hasOptions && !isOnlyHandlers) || constantOf(classes.project, from, value) === true
    : type.interfaces.some((name) => AUDITABLE_TRAIT.test(name));
  if (value && !draft.isAuditable && constantOf(classes.project, from, value) !== false)
    draft.notes.push({ location: type.location, message: "auditable is not translated" });
  else if (hasOptions && value.named.size > 0)
    draft.notes.push({
      location: type.location,
      message: `the options of auditable are left out (${[...value.named.keys()].join(", ")}): the history has every property that pages show`,
    });
}
