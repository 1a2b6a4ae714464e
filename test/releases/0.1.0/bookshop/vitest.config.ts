import { sangreal } from "sangreal/vitest";
import { defineConfig } from "vitest/config";

export default defineConfig({ plugins: [sangreal()] });
