import { listSuite } from "../support/list-suite.ts";

listSuite();
