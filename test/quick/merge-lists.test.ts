import { expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";

const LIST = "app/views/race/index.tsx";
const race = (names, open = "boolean") => ({
  Race: [...names].map((name) => `${name}!: string;\n`).join("") + `open!: ${open};`,
});

it("a list keeps an added column and stays without a deleted filter", async () => {
  const app = await generatedApp(race("abcdefghi"));
  app.edit(LIST, "</Table>", '  <Column of={Race} name="i" />\n      </Table>');
  app.edit(LIST, /<ListTools[^]*<\/ListTools>/, "<ListTools of={Race} />");
  app.edit(LIST, "Filter, ", "");
  await app.classes(race("bcdefghi", "string")).ok("generate-views Race");
  await app.classes(race("xbcdefghi")).ok("generate-views Race");
  const list = app.read(LIST);
  expect([...list.matchAll(/name="(\w+)"/g)].map(([, name]) => name).join("")).toBe("xbcdefghi");
  expect(list).not.toMatch(/Filter|sangreal list/);
  const settled = app.snapshot();
  await app.ok("generate-views Race");
  expect(app.snapshot()).toEqual(settled);
  await app.ok("rename-property Race b bib");
  expect(app.read(LIST)).toBe(list.replace('name="b"', 'name="bib"'));
  await app.ok("generate-views Race --check");
  app.edit("app/domain/Race.ts", "x!:", "first!: string;\nx!:");
  await app.ok("generate-views Race");
  expect(app.read(LIST)).toContain('name="i"');
  expect(app.read(LIST)).not.toContain("Filter");
});
