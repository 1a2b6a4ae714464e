import { Diagnostics, type Location } from "../../model/diagnostics.js";
import { propertyName } from "../../model/names.js";
import type { Model } from "../../model/types.js";
import { listSources } from "../files.js";
import {
  ancestryOf,
  baseOf,
  classesExtending,
  classesIn,
  classNamedBy,
  type FoundClass,
} from "./class-finder.js";
import { staticValue } from "./read-class.js";
import { nameOf } from "./source-file.js";
import { Sources } from "./sources.js";

export interface ControllerDeclaration {
  /** The name in URLs: `race` for `RaceController`. */
  name: string;
  className: string;
  location: Location;
  /** The public methods it declares itself. Visibility is erased at run time. */
  actions: string[];
  /** The domain class of `static scaffold`. */
  scaffold?: string;
  /** Where it or a parent declares each member of its instances. */
  members: Map<string, Location>;
}

export function readControllers(root: string, model: Model): ControllerDeclaration[] {
  const sources = new Sources(root, new Diagnostics());
  const controllers = new Map<string, ControllerDeclaration>();
  for (const file of listSources(root, "app/controllers")) {
    const source = sources.open(file);
    for (const found of source ? classesIn(source) : []) {
      const controller = readController(sources, found, model);
      const other = controller && controllers.get(controller.name);
      if (other) {
        const message = `${other.location.file} already has ${other.className}`;
        sources.problems.add(controller.location, message, "Rename one of them.");
      } else if (controller) controllers.set(controller.name, controller);
    }
  }
  sources.problems.throwIfAny();
  return [...controllers.values()];
}

function readController(
  sources: Sources,
  found: FoundClass,
  model: Model,
): ControllerDeclaration | undefined {
  const { source, node } = found;
  const className = node.id?.name ?? "";
  if (node.abstract || !/.Controller$/.test(className)) return undefined;
  const location = source.locate(node);
  const isUsable =
    baseOf(sources, ancestryOf(sources, found)) === "Controller" &&
    sources.exported(source, className, "value");
  if (!isUsable) {
    const hint = `Write: export class ${className} extends Controller, imported from "sangreal/web".`;
    return sources.problems.add(location, `${className} is not a usable controller`, hint);
  }
  const written = staticValue(node, "scaffold");
  const scaffold = written && classNamedBy(sources, source, written)?.node.id?.name;
  if (written && !model.classes.some((each) => each.name === scaffold && !each.abstract)) {
    const message = "scaffold must name an imported domain class that is not abstract";
    sources.problems.add(source.locate(written), message, "For example: static scaffold = Race;");
  }
  const name = propertyName(className.slice(0, -"Controller".length));
  const members = new Map(
    (scaffold ? ancestryOf(sources, found) : []).flatMap((each) =>
      instanceMembers(each).map((member) => [member.name, member.location] as const),
    ),
  );
  return { name, className, location, actions: publicMethods(found), scaffold, members };
}

export function instanceMembers({
  source,
  node,
}: FoundClass): { name: string; location: Location; isPrivate: boolean }[] {
  return node.body.body.flatMap((member) => {
    if (!("key" in member) || member.static || member.key.type !== "Identifier") return [];
    const isPrivate = member.accessibility === "private";
    return { name: member.key.name, location: source.locate(member), isPrivate };
  });
}

export function publicMethods({ node }: FoundClass): string[] {
  return node.body.body.flatMap((member) => {
    if (member.type !== "MethodDefinition" || member.kind !== "method") return [];
    const isPublic = !member.static && (member.accessibility ?? "public") === "public";
    return (isPublic && !member.computed && nameOf(member.key)) || [];
  });
}

export function readInterceptors(root: string): { file: string; name: string }[] {
  const sources = new Sources(root, new Diagnostics());
  const found = classesExtending(sources, "app/interceptors", "Interceptor");
  sources.problems.throwIfAny();
  return found.map(({ source, node }) => ({ file: source.file, name: node.id?.name ?? "" }));
}
