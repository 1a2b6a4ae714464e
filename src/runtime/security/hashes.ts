// Loaded on demand through this file: a bundle gives no named exports for a CommonJS package imported directly.
export { argon2d, argon2i, argon2id, bcryptVerify } from "hash-wasm";
