import { Diagnostics } from "../../model/diagnostics.js";
import { classesExtending } from "./class-finder.js";
import { Sources } from "./sources.js";

export function hasMailers(root: string): boolean {
  const sources = new Sources(root, new Diagnostics());
  const found = classesExtending(sources, "app/mailers", "Mailer");
  sources.problems.throwIfAny();
  return found.length > 0;
}

/** The classes in `app/jobs`. Undefined for an app that queues nothing, having no mailer either. */
export function readJobs(root: string): { file: string; name: string }[] | undefined {
  const sources = new Sources(root, new Diagnostics());
  const files = new Map<string, string>();
  for (const { source, node } of classesExtending(sources, "app/jobs", "Job")) {
    const name = node.id?.name ?? "";
    const other = files.get(name);
    if (other) {
      const hint = "Jobs are stored by name. Rename one of them.";
      sources.problems.add(source.locate(node), `${other} already has ${name}`, hint);
    } else if (!sources.exported(source, name, "value")) {
      const hint = `Write: export class ${name} extends Job`;
      sources.problems.add(source.locate(node), `${name} is not exported by name`, hint);
    } else files.set(name, source.file);
  }
  sources.problems.throwIfAny();
  if (files.size === 0 && !hasMailers(root)) return undefined;
  return [...files].map(([name, file]) => ({ file, name }));
}
