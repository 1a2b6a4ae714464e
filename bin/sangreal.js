#!/usr/bin/env node
import { appsOwnCommand } from "../dist/cli/hand-over.js";

await import(appsOwnCommand() ?? "../dist/cli/main.js");
