// One stack for all the stories of the pages, because starting one costs more than most of them do.
import { useStack } from "../support/stack.js";

export const stack = await useStack();

/** They wait until every file has set itself up, since some of them stop the service or the database. */
export const stories = [];
export const story = (name, tell) => stories.push({ name, tell });
