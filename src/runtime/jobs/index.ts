export { Job } from "./job.js";
