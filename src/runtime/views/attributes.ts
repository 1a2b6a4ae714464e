import type { Attributes } from "../../model/constraints/constraint.js";
import { ruleAttributes, type Rules } from "../../model/constraints/rules.js";
import type { Property } from "../../model/types.js";
import { valueType } from "../../model/value-types/index.js";
import { componentOf, inputTypeOf } from "../../model/widgets.js";

export type { Attributes };

/** The HTML attributes that mirror a property's constraints. `text` is the control's value. */
export function constraintAttributes(property: Property, rules: Rules, text: string): Attributes {
  const component = componentOf(property);
  const isInput = component === "InputField" || component === "FileField";
  if (!isInput && component !== "TextAreaField") return {};
  const type = isInput ? inputTypeOf(property) : undefined;
  const limits = ruleAttributes(rules, property);
  return {
    type,
    ...limits,
    step: valueType(property).inputStep?.([text, String(limits.min ?? "")], rules.scale),
    autocomplete: type === "password" ? "new-password" : undefined,
  };
}
