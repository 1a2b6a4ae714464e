import { listSources } from "../../readers/files.js";
import { readText } from "../../readers/text.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { reportTable } from "../reporter.js";

const FOLDERS = {
  "Domain classes": "app/domain",
  Controllers: "app/controllers",
  Services: "app/services",
  Views: "app/views",
  Interceptors: "app/interceptors",
  Commands: "app/commands",
  Codecs: "app/codecs",
  Scripts: "scripts",
  Migrations: "migrations",
  Fixtures: "test/fixtures",
  "Unit tests": "test/unit",
  "Integration tests": "test/integration",
  "Functional tests": "test/functional",
};

export const run: Action = async () => {
  const { root } = openApp();
  const linesOfCode = (file: string): number =>
    readText(root, file)
      .split("\n")
      .filter((line) => !/^\s*(\/\/|\/?\*|$)/.test(line)).length;
  const row = (name: string, files: string[]): string[] => [
    name,
    String(files.length).padStart(5),
    String(files.reduce((total, file) => total + linesOfCode(file), 0)).padStart(6),
  ];
  const groups = Object.entries(FOLDERS).map(([name, folder]) => ({
    name,
    files: listSources(root, folder, { withTests: true }),
  }));
  const rows = groups
    .filter(({ files }) => files.length > 0)
    .map(({ name, files }) => row(name, files));
  reportTable([
    ["", "Files", " Lines"],
    ...rows,
    row(
      "Total",
      groups.flatMap(({ files }) => files),
    ),
  ]);
};
