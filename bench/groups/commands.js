import { sangreal } from "../apps.js";
import { sample } from "../measure.js";
import { report } from "../report.js";

export const peers = ["rails"];

export async function measure({ folder, apps, rails }) {
  for (const flag of ["--help", "--version"]) {
    const [ours, theirs] = await sample(
      15,
      () => sangreal(folder, flag),
      () => rails?.flag(flag),
    );
    report(`\`${flag}\``, ours, "Rails", theirs, 0.4);
  }
  const [created, railsNew] = await sample(
    11,
    () => apps.create(),
    () => rails?.create(),
  );
  report("`create-app`, no install", created, "Rails", railsNew, 1);
}
