import { scopeSuite } from "../support/scope-suite.ts";

scopeSuite();
