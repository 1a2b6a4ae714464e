import { readModel } from "../../readers/typescript/domain.js";
import { CLASS_TEMPLATES, LOCAL_TEMPLATES, TEMPLATE_SUFFIX } from "../../render/catalog.js";
import { findClass } from "../classes.js";
import type { Action, WriteOptions } from "../command.js";
import { reportNext } from "../reporter.js";
import { generalName, selectTemplates, TEMPLATES_OWNER, upstreamOf } from "../template-names.js";
import { applyPlan, changingApp } from "../writing.js";

export const run: Action<WriteOptions & { class?: string }> = ({ args, options }) =>
  changingApp(async ({ root }, tools) => {
    const { catalog } = tools.renderer;
    const prefix = options.class
      ? `${CLASS_TEMPLATES}/${findClass(readModel(root), options.class).name}/`
      : "";
    const names = selectTemplates(catalog, args).filter(
      (name) => !prefix || (name === generalName(name) && !name.startsWith("app/")),
    );
    const files = names.flatMap((name) => {
      const path = `${LOCAL_TEMPLATES}/${prefix}${name}${TEMPLATE_SUFFIX}`;
      const content = upstreamOf(catalog, name)?.text();
      return content === undefined
        ? []
        : [{ path, content, owner: TEMPLATES_OWNER, generator: "templates" }];
    });
    // Asking for a template by name brings it back, even if an earlier copy was deleted.
    for (const { path } of args.length > 0 ? files : []) {
      const name = path.slice(LOCAL_TEMPLATES.length + 1, -TEMPLATE_SUFFIX.length);
      if (catalog.copiesOf(name)[0]?.layer.origin !== "local")
        tools.ledger.record(TEMPLATES_OWNER, path);
    }
    const apply = names.every((name) => name.startsWith("app/"))
      ? "sangreal upgrade"
      : "sangreal generate-all '*'";
    if (await applyPlan(tools, { files }, options)) reportNext(`edit the copies, then: ${apply}`);
  });
