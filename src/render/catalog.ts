import { join } from "node:path";
import { listFiles } from "../readers/files.js";
import { readText } from "../readers/text.js";

export const TEMPLATE_SUFFIX = ".hbs";
export const LOCAL_TEMPLATES = "templates";
export const CLASS_TEMPLATES = "classes";

/** A warning, if a file lies among templates but lacks their suffix. */
export function suffixWarning(path: string, shownAs: string): string[] {
  const isStray =
    /^(app|artifacts|classes|partials|scaffolding|security)\/(.*\/)?[^./][^/]*$/.test(path) &&
    !path.endsWith(TEMPLATE_SUFFIX);
  return isStray
    ? [`${shownAs}/${path} is not used: a template's name ends in ${TEMPLATE_SUFFIX}`]
    : [];
}

/** A folder of templates. */
export interface Layer {
  /** What `list-templates` calls it. */
  origin: string;
  folder: string;
  /** How errors name the folder. */
  shownAs: string;
}

export interface Template {
  /** Its path in the layer, without the suffix. */
  name: string;
  layer: Layer;
  /** How errors name it. */
  file: string;
  text(): string;
}

/** Finds templates by name. An earlier layer wins over a later one, file by file. */
export class Catalog {
  private readonly templates = new Map<string, Template[]>();
  /** Each layer's `helpers.js`, the strongest last. */
  readonly helperFiles: { path: string; file: string }[] = [];
  readonly warnings: string[] = [];

  constructor(readonly layers: Layer[]) {
    for (const layer of layers) {
      for (const path of listFiles(layer.folder)) {
        const file = `${layer.shownAs}/${path}`;
        if (path === "helpers.js")
          this.helperFiles.unshift({ path: join(layer.folder, path), file });
        if (layer.origin === "local") this.warnings.push(...suffixWarning(path, layer.shownAs));
        if (!path.endsWith(TEMPLATE_SUFFIX)) continue;
        const name = path.slice(0, -TEMPLATE_SUFFIX.length);
        let text: string | undefined;
        const template = {
          name,
          layer,
          file,
          text: () => (text ??= readText(layer.folder, path, file)),
        };
        this.templates.set(name, [...this.copiesOf(name), template]);
      }
    }
  }

  /** Every copy of a template, the one in force first. */
  copiesOf(name: string): Template[] {
    return this.templates.get(name) ?? [];
  }

  find(name: string, className?: string): Template | undefined {
    const forClass = className && this.copiesOf(`${CLASS_TEMPLATES}/${className}/${name}`)[0];
    return forClass || this.copiesOf(name)[0];
  }

  /** The names in a group such as `scaffolding`, with those that only the given class has. */
  names(group = "", className?: string): string[] {
    const prefix = `${CLASS_TEMPLATES}/${className}/`;
    const names = [...this.templates.keys()]
      .map((name) => (className && name.startsWith(prefix) ? name.slice(prefix.length) : name))
      .filter((name) => group === "" || name.startsWith(`${group}/`));
    return [...new Set(names)].sort();
  }
}
