import { fieldsIn, omittedIn, withoutFields } from "./elements.js";
import { keysOnEitherSide } from "./own-views.js";

/** Gives a function that takes out of a generated text the fields that a view leaves to its components, or omits. */
export function shareOf(view: string, components: string[]): (generated: string) => string {
  const omitted = [view, ...components].flatMap(omittedIn);
  if (omitted.length + components.length === 0) return (generated) => generated;
  const here = keysOnEitherSide(view);
  const held = new Set(components.flatMap((each) => [...keysOnEitherSide(each)]));
  return (generated) => {
    const elsewhere = fieldsIn(generated).filter(
      ({ key, name }) => !here.has(key) && (held.has(key) || omitted.includes(name)),
    );
    return withoutFields(generated, new Set(elsewhere.map(({ key }) => key)));
  };
}
