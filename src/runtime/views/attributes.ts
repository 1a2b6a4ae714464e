import {
  portablePattern,
  sizeLimits,
  valueLimits,
  type Rules,
} from "../../model/constraints/rules.js";
import type { Property } from "../../model/types.js";
import { isText, valueType } from "../../model/value-types/index.js";
import { componentOf, inputTypeOf } from "../../model/widgets.js";

export type Attributes = Record<string, string | number | boolean | undefined>;

/** The HTML attributes that mirror a property's constraints. `text` is the control's value. */
export function constraintAttributes(property: Property, rules: Rules, text: string): Attributes {
  const component = componentOf(property);
  const isInput = component === "InputField" || component === "FileField";
  if (!isInput && component !== "TextAreaField") return {};
  const type = isInput ? inputTypeOf(property) : undefined;
  if (isText(property)) {
    const { least, most } = sizeLimits(rules);
    return {
      type,
      minlength: least || undefined,
      maxlength: most < Infinity ? most : undefined,
      pattern: isInput && rules.matches ? portablePattern(rules.matches.written, "v") : undefined,
      autocomplete: type === "password" ? "new-password" : undefined,
    };
  }
  const { lowest, highest } = valueLimits(rules);
  const [min, max] = [lowest, highest].map((bound) =>
    bound === undefined ? undefined : valueType(property).toText(bound, property),
  );
  return { type, min, max, step: stepOf(property, rules, [text, min ?? ""]) };
}

/** A browser counts steps from the minimum or the value, and refuses anything in between. */
function stepOf({ type }: Property, { scale }: Rules, texts: string[]): string | undefined {
  if (type === "Date" || type === "LocalTime") {
    return texts.some((text) => /:\d\d:\d\d/.test(text)) ? "any" : undefined;
  }
  if (type !== "number" && type !== "Decimal") return undefined;
  if (scale === undefined) return "any";
  const isOffStep = texts.some(
    (text) => (text.split(".")[1]?.length ?? 0) > scale || text.length > 15,
  );
  return isOffStep ? "any" : scale === 0 ? "1" : `0.${"1".padStart(scale, "0")}`;
}
