import type { Security } from "sangreal/security";
import { DatabaseRealm } from "../app/realms/DatabaseRealm.js";

const {
  OIDC_ISSUER: issuer,
  OIDC_CLIENT_ID: clientId,
  OIDC_CLIENT_SECRET: clientSecret,
} = process.env;

export default {
  realms: [new DatabaseRealm()],

  // An action needs the permission controller:action:id, unless a rule here or its guard says otherwise.
  // For example: "/race/show/*": "anon", or "/report/**": "authc, roles[staff]".
  rules: {
    "/api/**": "authcBearer[permissive], authcBasic[permissive]",
    "/book/bargains": "anon",
  },

  loginLimits: { perAccount: 5, perAddress: 5, minutes: 10 },
  rememberDays: 30,
  singleLogin: false,
  openId: issuer && clientId ? { issuer, clientId, clientSecret, createUsers: false } : undefined,
} satisfies Security;
