import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, it } from "vitest";
import { listFiles } from "../../dist/readers/files.js";
import { CHECKOUT } from "../support/scratch.ts";

const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...listFiles(join(CHECKOUT, "docs"))
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];

const proseOf = (page) =>
  readFileSync(join(CHECKOUT, page), "utf8").replace(/^ *(`{3,})[^]*?^ *\1/gm, "");

/** As GitHub makes them: no punctuation, a hyphen for each space, and a number after a repeat. */
function anchorsOf(prose) {
  const slugs = [...prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .replace(/\]\([^)]*\)/g, "")
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, index) => {
    const repeats = slugs.slice(0, index).filter((each) => each === slug).length;
    return repeats > 0 ? `${slug}-${repeats}` : slug;
  });
}

/** Inline links and images, link definitions, and HTML's `src` and `href`. */
function relativeLinksOf(prose) {
  const links = prose
    .replace(/(`+)[^]*?\1/g, "")
    .matchAll(/(?:\]\(|^\[[^\]]+\]: +|\b(?:src|href)=")([^\s)"]+)/gm);
  return [...links].map(([, link]) => link).filter((link) => !/^[a-z]+:/.test(link));
}

function resolves(page, link) {
  const [path, anchor] = link.split("#").map(decodeURIComponent);
  const target = path ? posix.join(posix.dirname(page), path) : page;
  if (!existsSync(join(CHECKOUT, target))) return false;
  return !anchor || !target.endsWith(".md") || anchorsOf(proseOf(target)).includes(anchor);
}

it("every relative link in the manual leads to a file, and to a heading if it names one", () => {
  const links = pages.flatMap((page) => relativeLinksOf(proseOf(page)).map((link) => [page, link]));
  expect(links).toContainEqual(["CONTRIBUTING.md", "docs/architecture.md"]);
  expect(links.filter(([page, link]) => !resolves(page, link))).toEqual([]);
});

it("a missing file or heading counts as a broken link", () => {
  expect(resolves("README.md", "docs/deploying.md#env-files")).toBe(true);
  expect(resolves("README.md", "docs/deploying.md#no-such-heading")).toBe(false);
  expect(resolves("README.md", "deploying.md")).toBe(false);
});
