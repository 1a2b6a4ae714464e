import { isProperty, labelProperty } from "./members.js";
import type { DomainClass, Property } from "./types.js";

/** What sign-up and `create-user --tenant` call a tenant by: its `name`, or else its label. */
export function tenantNameOf(tenant: DomainClass): Property | undefined {
  const isName = ({ name, type }: Property): boolean => name === "name" && type === "string";
  return tenant.members.filter(isProperty).find(isName) ?? labelProperty(tenant);
}
