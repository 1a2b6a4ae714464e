import type { PropsWithChildren } from "hono/jsx";
import { subject, type Subject } from "sangreal/security";

// Each shows its children only to some visitors. Hiding is not guarding: actions check for themselves.

function when<Props = object>(test: (who: Subject, props: Props) => boolean) {
  return (props: PropsWithChildren<Props>) =>
    test(subject(), props) ? <>{props.children}</> : null;
}

export const LoggedIn = when((who) => who.isAuthenticated);
export const NotLoggedIn = when((who) => !who.isAuthenticated);
export const Remembered = when((who) => who.isRemembered);
/** Logged in or remembered. */
export const KnownUser = when((who) => !who.isGuest);
export const Guest = when((who) => who.isGuest);

export const HasRole = when<{ name: string }>((who, { name }) => who.hasRole(name));
export const LacksRole = when<{ name: string }>((who, { name }) => !who.hasRole(name));
export const HasAnyRole = when<{ names: string[] }>((who, { names }) =>
  names.some((name) => who.hasRole(name)),
);
export const HasAllRoles = when<{ names: string[] }>((who, { names }) =>
  names.every((name) => who.hasRole(name)),
);
export const HasPermission = when<{ name: string }>((who, { name }) => who.isPermitted(name));
export const LacksPermission = when<{ name: string }>((who, { name }) => !who.isPermitted(name));

export function Principal() {
  return <>{subject().principal}</>;
}
