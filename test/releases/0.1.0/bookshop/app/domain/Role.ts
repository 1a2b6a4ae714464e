import { Domain, type Constraints } from "sangreal";
import { isPermission, subject } from "sangreal/security";

/** Anyone else could add to a role that they hold. */
const byAdmin = { bindable: () => subject().isPermitted("*") };

export class Role extends Domain {
  name!: string;
  /** Such as `race:*`, `race:index,show` or `race:edit,update:7`. */
  permissions: string[] = [];

  static constraints: Constraints<Role> = {
    name: { ...byAdmin, unique: true, maxSize: 100 },
    permissions: { ...byAdmin, validator: (all) => all.every(isPermission) },
  };
}
