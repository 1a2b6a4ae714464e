import { sangreal } from "../apps.js";
import { sample, watchingMemory } from "../measure.js";
import { jhipsterEntities } from "../peers.js";
import { report } from "../report.js";

export const peers = ["jhipster"];

export async function measure({ folder, apps, has }) {
  let root;
  const generate = () => sangreal(root, "generate-all *", watchingMemory);
  const fresh = (count) => () => {
    root = apps.withClasses(count);
    return generate();
  };
  const [fifty, again] = await sample(5, fresh(50), generate);
  const [jhipster] = await sample(3, () => has("jhipster") && jhipsterEntities(folder, 50));
  const [many] = await sample(3, fresh(500));
  report("50 classes", fifty, "JHipster", jhipster, 0.1, 400);
  report("50 classes, nothing changed", again, "The first run", fifty, 0.2);
  report("500 classes", many, "50 classes", fifty, 11, 1024);
}
