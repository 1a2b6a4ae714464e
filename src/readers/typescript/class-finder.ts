import type { Class, Node } from "oxc-parser";
import { listSources } from "../files.js";
import type { SourceFile } from "./source-file.js";
import { sangrealExport, withoutExport, type Sources } from "./sources.js";

export interface FoundClass {
  source: SourceFile;
  node: Class;
}

export function classesIn(source: SourceFile): FoundClass[] {
  return source.program.body.flatMap((statement) => {
    const node = withoutExport(statement);
    return node?.type === "ClassDeclaration" ? [{ source, node }] : [];
  });
}

/** The class that `node` names, followed through imports. */
export function classNamedBy(
  sources: Sources,
  source: SourceFile,
  node: Node | null,
): FoundClass | undefined {
  const binding = node && sources.resolve(source, node, "value");
  if (binding?.kind !== "declared" || binding.node.type !== "ClassDeclaration") return undefined;
  return { source: binding.source, node: binding.node };
}

/** A class's ancestry, topmost first, as far as the app's own files go. */
export function ancestryOf(sources: Sources, found: FoundClass): FoundClass[] {
  const ancestry: FoundClass[] = [];
  let next: FoundClass | undefined = found;
  while (next && !ancestry.some(({ node }) => node === next?.node)) {
    ancestry.unshift(next);
    next = classNamedBy(sources, next.source, next.node.superClass);
  }
  return ancestry;
}

/** The class of this package, such as `Domain`, that an ancestry starts from. */
export function baseOf(sources: Sources, [top]: FoundClass[]): string | undefined {
  const parent = top?.node.superClass;
  return parent ? sangrealExport(sources.resolve(top.source, parent, "value")) : undefined;
}

/** Tells domain classes from other classes, and remembers those it has met. */
export class ClassFinder {
  /** Grows while it is read: a parent or target may live outside `app/domain`. */
  readonly met = new Map<Class, FoundClass>();

  constructor(
    readonly sources: Sources,
    readonly inDomain: FoundClass[],
  ) {
    for (const found of inDomain) {
      if (!this.domainClass(found)) this.checkParent(found);
    }
  }

  /** The class's name if it descends from `Domain`. */
  domainClass(found: FoundClass): string | undefined {
    if (!this.met.has(found.node)) {
      const ancestry = ancestryOf(this.sources, found);
      if (baseOf(this.sources, ancestry) !== "Domain") return undefined;
      for (const each of ancestry) this.met.set(each.node, each);
    }
    return found.node.id?.name;
  }

  namesInDomain(): string[] {
    return this.inDomain.flatMap(({ node }) => node.id?.name ?? []);
  }

  /** A class that was surely meant to be stored must not be passed over in silence. */
  private checkParent({ source, node }: FoundClass): void {
    const parent = node.superClass;
    if (!parent) return;
    const written = source.sourceOf(parent);
    const binding = this.sources.resolve(source, parent, "value");
    const isCircular = ancestryOf(this.sources, { source, node }).every((each) =>
      classNamedBy(this.sources, each.source, each.node.superClass),
    );
    if (isCircular) {
      this.sources.problems.add(source.locate(parent), `${node.id?.name} extends itself`);
    } else if (sangrealExport(binding) || (!binding && !(written in globalThis))) {
      const hint = 'Extend Domain, imported from "sangreal", or another domain class.';
      this.sources.problems.add(source.locate(parent), `unknown parent class "${written}"`, hint);
    }
  }
}

/** The classes in a folder that descend from one of this package's, and can be made. */
export function classesExtending(sources: Sources, folder: string, base: string): FoundClass[] {
  return listSources(sources.root, folder)
    .flatMap((file) => sources.open(file) ?? [])
    .flatMap(classesIn)
    .filter(
      (found) => !found.node.abstract && baseOf(sources, ancestryOf(sources, found)) === base,
    );
}
