import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { parseSync } from "oxc-parser";
import { expect, it } from "vitest";
import { MANIFEST } from "../../dist/package-info.js";
import { CHECKOUT } from "../support/scratch.ts";

/** The exports whose members an editor offers one by one. */
const WITH_MEMBERS = [
  "Domain",
  "Controller",
  "Config",
  "Security",
  "Routes",
  "Command",
  "Interceptor",
];

/** What a file exports, each followed through re-exports to the statement that declares it. */
function declarationsOf(file) {
  const text = readFileSync(join(CHECKOUT, file), "utf8");
  const { program, comments } = parseSync(file, text);
  const hasDoc = (node) =>
    comments.some(
      ({ type, value, end }) =>
        type === "Block" &&
        /^\*.*\w/s.test(value) &&
        end <= node.start &&
        /^\n? *$/.test(text.slice(end, node.start)),
    );
  return program.body
    .filter(({ type }) => type === "ExportNamedDeclaration")
    .flatMap((statement) => {
      const { declaration, specifiers, source } = statement;
      if (declaration)
        return (declaration.declarations ?? [declaration]).map(({ id }) => ({
          name: id.name,
          follow: () => ({ file, statement, hasDoc }),
        }));
      return specifiers.map(({ local, exported }) => ({
        name: exported.name,
        follow: () =>
          declarationsOf(posix.join(posix.dirname(file), source.value).replace(/js$/, "ts"))
            .find(({ name }) => name === local.name)
            .follow(),
      }));
    });
}

/** Of overloads, and of a getter and its setter, the first carries the comment. */
const firstOfEachName = (list, nameOf) =>
  list.filter((each, index) => list.findIndex((other) => nameOf(other) === nameOf(each)) === index);

function undocumented({ name, follow }) {
  const { file, statement, hasDoc } = follow();
  const members = WITH_MEMBERS.includes(name) ? statement.declaration.body.body : [];
  const visible = members.filter(
    ({ key, kind, accessibility }) =>
      key?.type === "Identifier" && kind !== "constructor" && accessibility !== "private",
  );
  return [
    ...(hasDoc(statement) ? [] : [name]),
    ...firstOfEachName(visible, (member) => `${member.static} ${member.key.name}`)
      .filter((member) => !hasDoc(member))
      .map(({ key }) => `${name}.${key.name}`),
  ].map((each) => `${each} in ${file}`);
}

const entries = Object.entries(MANIFEST.exports).filter(
  ([name, path]) => path.endsWith(".js") && name !== "./internal",
);

it.each(entries)("all that %s exports has a doc comment", (_, path) => {
  const exported = declarationsOf(path.replace("./dist", "src").replace(/js$/, "ts"));
  expect(exported).not.toEqual([]);
  expect(firstOfEachName(exported, ({ name }) => name).flatMap(undocumented)).toEqual([]);
});
