import { blankApp } from "./app.ts";

/** An app whose users belong to companies, with these classes. */
export async function tenantApp(bodies = {}) {
  const app = blankApp();
  await app.ok("security-quick-start --tenant Company");
  app.classes(bodies);
  for (const [head, body] of Object.entries(bodies)) {
    for (const name of ["User", "Company"].filter((each) => body.includes(`: ${each};`))) {
      const file = `app/domain/${head.split(" ")[0]}.ts`;
      app.edit(file, /^/, `import type { ${name} } from "./${name}.js";\n`);
    }
  }
  return app;
}
