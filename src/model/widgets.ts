import type { Member, Property } from "./types.js";
import { isText, valueType } from "./value-types/index.js";

/** The app's form component that edits a member. */
export function componentOf(member: Member): string {
  if (member.kind === "embedded") return "FieldGroup";
  if (member.kind === "collection") return "CollectionField";
  if (member.kind !== "value") return "ReferenceField";
  const { inList, widget, password } = member.constraints;
  if (password) return "InputField";
  // A checkbox could not go back to "not set".
  if (member.type === "boolean") return member.optional ? "SelectField" : "CheckboxField";
  if (inList || member.computed.inList) return "SelectField";
  if (member.type === "list") return member.choices ? "CheckboxGroup" : "TextAreaField";
  return widget === "textarea" && isText(member) ? "TextAreaField" : valueType(member).component;
}

export function inputTypeOf(property: Property): string | undefined {
  const { password, email, url } = property.constraints;
  if (password) return "password";
  return email ? "email" : url ? "url" : valueType(property).input;
}
