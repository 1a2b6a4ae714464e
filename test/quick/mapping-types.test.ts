import { join } from "node:path";
import { expect, it } from "vitest";
import { Folder } from "../support/app.ts";
import { execute } from "../support/processes.ts";
import { CHECKOUT } from "../support/scratch.ts";

const HEADER = `import { Domain, type HasMany, type Mapping } from "sangreal";
import type * as Read from "../node_modules/sangreal/dist/model/mapping.js";
`;

async function typeErrors(source) {
  const folder = new Folder();
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: "nodenext",
    types: [],
  };
  folder.write("tsconfig.json", JSON.stringify({ compilerOptions }));
  folder.write("classes.mts", HEADER + source);
  const compiler = join(CHECKOUT, "node_modules/typescript/bin/tsc");
  const { output } = await execute(process.execPath, [compiler], { cwd: folder.root });
  return output;
}

it("Mapping takes any block, and lets a subclass have its own", async () => {
  const source = `
    class Race extends Domain {
      static mapping: Mapping = { table: "races", order: { column: "place" }, anything: [1] };
      static mappedBy: Mapping = { id: "race", version: "race", entries: "race" };
    }
    class Relay extends Race {
      static mapping = { order: "desc", id: { generator: "uuid" }, notes: { type: "text" } };
      static mappedBy = { legs: "relay" };
    }
    class Sprint extends Race { static mapping: Mapping = { discriminator: "s" }; }
    class Shoe extends Domain { static mapping = { sort: "size", order: "desc" }; }
    const widened: Mapping = Shoe.mapping;
    const fromRecord: Mapping = {} as Record<string, unknown>;
    const toRecord: Record<string, unknown> = Race.mapping;
    interface Extended extends Mapping { table: string }`;
  expect(await typeErrors(source)).toBe("");
});

it("Mapping<Class> has every option that the model reads, and refuses mistakes", async () => {
  const mistakes = [
    `tabel: "races"`,
    `table: 1`,
    `order: "down"`,
    `sort: { name: "down" }`,
    `id: { generator: "sequence" }`,
    `name: { colum: "title" }`,
    `name: { index: false }`,
    `entries: { joinTable: { keys: "race" } }`,
    `save: { column: "saved" }`,
  ];
  const source = `
    class Race extends Domain {
      name!: string;
      order!: number;
      entries!: HasMany<Race>;
      static mapping: Mapping<Race> = {
        table: "races",
        id: { composite: ["name", "order"] },
        version: false,
        sort: { name: "desc" },
        order: { column: "place" },
        name: { type: "text", index: true },
        entries: { joinTable: { name: "entries", key: ["a", "b"] }, sort: "name", order: "desc" },
      };
    }
    class Relay extends Race {
      legs!: number;
      static mapping: Mapping<Relay> = { sort: "legs", legs: { index: "by_legs" } };
    }
    ${mistakes.map((each) => `// @ts-expect-error\n({ ${each} }) satisfies Mapping<Race>;`).join("\n")}

    type Options = Required<Mapping<Race>>;
    type Has<Typed, Keys extends keyof Typed> = Keys;
    type Parts<Option> = Exclude<Option, string | undefined>;
    type OfClass = Has<Options, Exclude<keyof Read.ClassMapping, "members" | "locations">>;
    type OfId = Has<Options["id"], keyof Read.IdMapping>;
    type OfProperty = Has<Options["name"], keyof Read.MemberMapping>;
    type OfJoin = Has<Parts<Options["name"]["joinTable"]>, keyof Parts<Read.MemberMapping["joinTable"]>>;
    type OfMark = Has<Parts<Options["discriminator"]>, keyof Parts<Read.ClassMapping["discriminator"]>>;`;
  expect(await typeErrors(source)).toBe("");
});
