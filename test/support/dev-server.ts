import { onTestFinished } from "vitest";
import { eventually } from "./processes.ts";

/** Runs an app with a class Race until the end of the test. */
export async function serve(app) {
  const server = await app.serve();
  onTestFinished(() => server.stop());
  const shows = (path, text) =>
    eventually(
      async () => (await (await server.fetch(path)).text()).includes(text),
      () => server.result.output,
    );
  const post = (values) =>
    server.fetch("/race/save", { method: "POST", body: new URLSearchParams(values) });
  const race = async (id) => (await server.fetch(`/api/race/${id}`)).json();
  return { ...server, shows, post, race };
}
