import { expect, it } from "vitest";
import { Catalog } from "../../dist/render/catalog.js";
import { Formatter } from "../../dist/render/formatter.js";
import { Renderer } from "../../dist/render/renderer.js";
import { BUILT_IN } from "../../dist/workspace/settings.js";

const catalog = new Catalog([BUILT_IN]);
const settings = JSON.parse(catalog.find("app/.prettierrc.json").text());
const names = [...catalog.names("app"), ...catalog.names("security")].filter(
  (name) => !/\{\{(?![#/]if|else|title\})/.test(catalog.find(name).text()),
);

it.each([true, false])(
  "templates that skip Prettier are as it would leave them, with every condition %s",
  async (flag) => {
    const renderer = await Renderer.open(catalog);
    const data = {
      hasViews: flag,
      hasSecurity: flag,
      signup: flag,
      hasEmail: flag,
      email: flag,
      invitations: flag,
      title: "Café 2 Go",
      database: { server: flag },
    };
    expect(names.length).toBeGreaterThan(30);
    for (const template of names) {
      const file = { template, path: template.replace(/^\w+\//, ""), data };
      const finish = (options) =>
        renderer.finish(file, renderer.draft(file), new Formatter(".", options));
      expect(await finish(settings), template).toBe(await finish({ ...settings, semi: true }));
    }
  },
);
