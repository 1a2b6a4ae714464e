import { testApplication } from "../../dist/runtime/testing/setup.js";
import { blankApp } from "./app.ts";

export const PASSWORD = "correct horse";

/** An app whose tenant is `Company`, with these classes, which may refer to `Company` and `User`. */
export async function tenantApp(bodies) {
  const app = blankApp();
  await app.ok("security-quick-start --tenant Company");
  app.classes(bodies);
  for (const [head, body] of Object.entries(bodies)) {
    const file = `app/domain/${head.replace(/^plain /, "").split(" ")[0]}.ts`;
    for (const name of ["Company", "User"].filter((each) => body.includes(`: ${each};`)))
      app.edit(file, /^/, `import type { ${name} } from "./${name}.js";\n`);
  }
  await app.ok("generate-all *");
  return app;
}

/** Every action of every class's controller, which is still less than `*`. */
export function everyPermission({ definition }) {
  return Object.keys(definition.classes).map((key) => `${key.split("#")[1].toLowerCase()}:*`);
}

/** Logs in for real, and gives a `fetch` with that session, so that several users can ask at once. */
export async function sessionOf(username) {
  const application = await testApplication();
  const send = (path, init) => application.fetch(new Request(`http://localhost${path}`, init));
  const body = new URLSearchParams({ username, password: PASSWORD });
  const { status, headers } = await send("/auth/login", { method: "POST", body });
  if (status !== 303) throw new Error(`Logging in as ${username} gave ${status}.`);
  const cookie = headers
    .getSetCookie()
    .map((each) => each.split(";")[0])
    .join("; ");
  return (path, init = {}) => send(path, { ...init, headers: { ...init.headers, cookie } });
}
