const GENERATE = "create-domain-class, and then generate-all";

/** What to use for the commands that people bring from Rails. */
export const FOR_RAILS_COMMANDS = new Map([
  ["new", "create-app"],
  ["generate", GENERATE],
  ["g", GENERATE],
  ["scaffold", GENERATE],
  ["server", "run-app"],
  ["s", "run-app"],
  ["c", "console"],
  ["runner", "run-script"],
  ["routes", "url-mappings-report"],
  ["db:rollback", "migrate --rollback"],
  ["db:migrate:status", "migrate --status"],
  ["db:seed", "app/bootstrap.ts or generate-data"],
]);
