import { test } from "node:test";
import { stories } from "./shared-stack.js";
import "./stories/home.js";
import "./stories/links.js";
import "./stories/rendering.js";
import "./stories/seals.js";
import "./stories/shares.js";
import "./stories/sessions.js";
import "./stories/staff.js";
import "./stories/viewer.js";

for (const { name, tell } of stories) test(name, tell);
