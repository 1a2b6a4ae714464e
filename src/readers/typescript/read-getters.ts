import { Diagnostics } from "../../model/diagnostics.js";
import type { GetterTypes } from "../../model/types.js";
import { ClassFinder, type FoundClass } from "./class-finder.js";
import { TypeReader } from "./read-type.js";
import { nameOf } from "./source-file.js";
import { Sources } from "./sources.js";

/** Reads the return types of getters. A getter may return anything, so no type is a fault. */
export class GetterReader {
  private readonly types: TypeReader;

  constructor(root: string) {
    this.types = new TypeReader(new ClassFinder(new Sources(root, new Diagnostics()), []));
  }

  typesIn({ source, node }: FoundClass): GetterTypes {
    const found: GetterTypes = {};
    for (const member of node.body.body) {
      if (!("kind" in member) || member.kind !== "get" || member.static) continue;
      const name = !member.computed && nameOf(member.key);
      const written = member.value.returnType?.typeAnnotation;
      if (!name || !written) continue;
      const { type } = this.types.annotation(source, written);
      if (type.kind === "value") found[name] = { type: type.type, choices: type.choices };
    }
    return found;
  }
}
