import fc from "fast-check";
import { raw } from "hono/html";
import { createContext, useContext } from "hono/jsx";
import * as hono from "hono/jsx/jsx-runtime";
import { expect, it } from "vitest";
import * as quick from "../../dist/runtime/http/jsx-runtime.js";

const Theme = createContext("plain");
const COMPONENTS = {
  Theme,
  Same: ({ children }) => children,
  Count: ({ children }) => (Array.isArray(children) ? children.length : -1),
  Themed: () => useContext(Theme),
  Late: async ({ children }) => (await Promise.resolve(), [useContext(Theme), children]),
};

const text = fc.constantFrom("", "word", `<a href="x">&'`);
const value = fc.oneof(
  text,
  fc.constantFrom(0, 7, true, false, null, undefined, raw("<b>&amp;</b>")),
);
const { tree } = fc.letrec((tie) => ({
  tree: fc.record({
    tag: fc.constantFrom(
      "p",
      "a",
      "td",
      "option",
      "input",
      "svg",
      "head",
      "title",
      "Fragment",
      ...Object.keys(COMPONENTS),
    ),
    props: fc.dictionary(
      fc.constantFrom("class", "className", "href", "value", "selected", "x y"),
      value,
    ),
    children: fc.array(fc.oneof({ maxDepth: 3 }, value, tie("tree"), tie("tree")), {
      maxLength: 3,
    }),
  }),
}));

function build(runtime, node) {
  if (!node?.tag) return node;
  const children = node.children.map((each) => build(runtime, each));
  const props = {
    ...node.props,
    ...(children.length > 0 && {
      children: node.props.class ? children : children.length > 1 ? children : children[0],
    }),
  };
  return runtime.jsx(COMPONENTS[node.tag] ?? runtime[node.tag] ?? node.tag, props);
}

it("the quick JSX runtime writes what Hono's does", () =>
  fc.assert(
    fc.asyncProperty(tree, async (node) => {
      const [ours, theirs] = [quick, hono].map(async (runtime) =>
        String(await build(runtime, node).toString()),
      );
      expect(await ours).toBe(await theirs);
    }),
    { seed: 1, numRuns: 3000 },
  ));
