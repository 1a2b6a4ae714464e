import type { Variables } from "../routing/router.js";
import type { Subject } from "../support/subject.js";
import type { SiteController } from "./controllers.js";
import type { RequestContext } from "./request-context.js";

/** An action, or with none, the page at `path`. */
export interface Target {
  controller?: SiteController;
  action?: string;
  variables: Variables;
  method: string;
  path?: string;
}

/** What pages and controllers ask of security. */
export interface AccessControl {
  /** False in an app without `config/security.ts`, where everything is open. */
  isEnforced: boolean;
  subject(): Subject;
  /** For links, which cannot wait for an answer. */
  allows(target: Target): boolean;
  /** The answer that a request for the target would get. */
  permits(target: Target): Promise<boolean>;
  /** Where a person who has to log in is sent, if the app has a page for that. */
  loginRedirect(request: RequestContext): Response | undefined;
}
