import { capitalize, hyphenatedName, naturalName, propertyName } from "../model/names.js";
import type { ClassArgument } from "../readers/field-arguments.js";
import { modulePath } from "./identifiers.js";
import type { Plan } from "./plan.js";

interface Kind {
  /** Added to the name, unless it was typed. */
  suffix: string;
  /** By template under `artifacts/`. The first is the artifact itself, and takes the folders of a dotted name. */
  files(name: string): Record<string, string>;
}

const withTest = (suffix: string, folder: string, phase: string): Kind => ({
  suffix,
  files: (name) => ({
    [`${suffix}.ts`]: `app/${folder}/${name}.ts`,
    [`${suffix}.test.ts`]: `test/${phase}/${name}.test.ts`,
  }),
});

const KINDS = {
  service: withTest("Service", "services", "unit"),
  interceptor: withTest("Interceptor", "interceptors", "integration"),
  codec: withTest("Codec", "codecs", "unit"),
  command: withTest("Command", "commands", "unit"),
  job: withTest("Job", "jobs", "unit"),
  taglib: {
    suffix: "",
    files: (name) => ({
      "taglib.tsx": `app/views/components/${name}.tsx`,
      "taglib.test.tsx": `test/unit/${name}TagLib.test.tsx`,
    }),
  },
  script: {
    suffix: "",
    files: (name) => ({
      "script.ts": `scripts/${hyphenatedName(name)}.ts`,
      "script.test.ts": `test/unit/${name}Script.test.ts`,
    }),
  },
  "unit-test": { suffix: "", files: (name) => ({ "unit.test.ts": `test/unit/${name}.test.ts` }) },
  "integration-test": {
    suffix: "",
    files: (name) => ({ "integration.test.ts": `test/integration/${name}.test.ts` }),
  },
  "functional-test": {
    suffix: "",
    files: (name) => ({
      "functional.test.ts": `test/functional/${name}.test.ts`,
      "page.ts": `test/functional/pages/${name}Page.ts`,
    }),
  },
} satisfies Record<string, Kind>;

export type ArtifactKind = keyof typeof KINDS;

/** The name without the kind's suffix. */
export function stemOf(kind: ArtifactKind, name: string): string {
  return name.replace(new RegExp(`(?<=.)${KINDS[kind].suffix || "(TagLib|Test)"}$`), "");
}

/** `extra` holds the variables that only this kind's templates see. */
export function planArtifact(
  kind: ArtifactKind,
  { name: typed, folders }: ClassArgument,
  extra: object,
): Plan {
  const stem = capitalize(stemOf(kind, typed));
  const className = stem + KINDS[kind].suffix;
  const files = Object.entries(KINDS[kind].files(className)).map(([template, path], index) => ({
    template: `artifacts/${template}`,
    path: index === 0 ? path.replace(/[^/]*$/, (file) => [...folders, file].join("/")) : path,
  }));
  const data = {
    name: stem,
    className,
    label: naturalName(stem),
    variable: propertyName(className),
    path: modulePath(files[0]?.path ?? ""),
    ...extra,
  };
  return {
    files: files.map((file) => ({ ...file, data, owner: className, generator: `create-${kind}` })),
  };
}
