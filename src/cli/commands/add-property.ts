import { declarationsOf } from "../../generators/domain-class.js";
import { UserError } from "../../model/diagnostics.js";
import { parseFields } from "../../readers/field-arguments.js";
import { readText } from "../../readers/text.js";
import { listClasses, readModel } from "../../readers/typescript/domain.js";
import { SourceFile } from "../../readers/typescript/source-file.js";
import { withProperties } from "../../render/add-property.js";
import { findClass } from "../classes.js";
import type { Action, WriteOptions } from "../command.js";
import { required } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { applyPlan, changingApp } from "../writing.js";

const EXAMPLE = "add-property Race 'notes:Text?'";

export const run: Action<WriteOptions> = ({ args: [given, ...typed], options }) =>
  changingApp(async ({ root }, tools) => {
    const { renderer, formatter } = tools;
    const model = readModel(root);
    const owner = findClass(
      model,
      await required(
        given,
        "the domain class",
        EXAMPLE,
        model.classes.map(({ name }) => name),
      ),
    );
    const known = listClasses(root);
    const fields = parseFields(
      typed.length > 0 ? typed : (await required(undefined, "the property", EXAMPLE)).split(/\s+/),
      known,
    );
    const taken = owner.members.find((member) => fields.some(({ name }) => name === member.name));
    if (taken)
      throw new UserError([
        { location: taken.location, message: `${owner.name} already has ${taken.name}` },
      ]);
    const unstored = fields.find(({ name }) => owner.transients.includes(name));
    if (unstored)
      throw new UserError([
        {
          location: owner.location,
          message: `${owner.name} already has ${unstored.name}, which is not stored`,
        },
      ]);
    for (const { type } of fields) {
      if (type.kind !== "value" && !known.some(({ name }) => name === type.target))
        findClass(model, type.target);
    }

    const path = owner.location.file;
    const before = readText(root, path);
    const declarations = declarationsOf(fields, owner.name, path, known);
    const lines = declarations.properties.map((data) =>
      renderer.draft({ path, template: "partials/property", data, className: owner.name }),
    );
    const edited = withProperties(new SourceFile(path, before), owner.name, declarations, lines);
    // A file that the person keeps in a layout of their own stays in it.
    const content =
      (await formatter.format(before, path)) === before
        ? await formatter.format(edited, path)
        : edited;
    readModel(root, new Map([[path, content]]));
    const changes = await applyPlan(tools, { files: [{ path, content, isEdit: true }] }, options);
    if (changes) reportNext(`sangreal generate-all ${owner.abstract ? "'*'" : owner.name}`);
  });
