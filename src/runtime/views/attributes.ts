import type { Attributes } from "../../model/constraints/constraint.js";
import { ruleAttributes, valueLimits, type Rules } from "../../model/constraints/rules.js";
import type { Property } from "../../model/types.js";
import { valueType } from "../../model/value-types/index.js";
import { componentOf, inputTypeOf } from "../../model/widgets.js";
import { isTypedNumber } from "../i18n/typed-numbers.js";

export type { Attributes };

/** The HTML attributes that mirror a property's constraints. `text` is the control's value. */
export function constraintAttributes(property: Property, rules: Rules, text: string): Attributes {
  const component = componentOf(property);
  const isInput = component === "InputField" || component === "FileField";
  if (!isInput && component !== "TextAreaField") return {};
  if (isTypedNumber(property)) return numberAttributes(property, rules);
  const type = isInput ? inputTypeOf(property) : undefined;
  const limits = ruleAttributes(rules, property);
  return {
    type,
    ...limits,
    step: valueType(property).inputStep?.([text, String(limits.min ?? "")]),
    autocomplete: type === "password" ? "new-password" : undefined,
  };
}

/** Not `type="number"`, which reads by the browser's language and silently drops a comma. */
function numberAttributes(property: Property, rules: Rules): Attributes {
  // Some phones have no minus sign on their keypad for numbers.
  const isUnsigned = Number(valueLimits(rules).lowest) >= 0;
  const keypad = property.type === "Int" || property.type === "bigint" ? "numeric" : "decimal";
  return { type: "text", inputmode: isUnsigned ? keypad : undefined };
}
