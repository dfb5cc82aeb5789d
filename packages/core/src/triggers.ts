/** The moments at which an operator's executables can run. */

export const TRIGGERS = ["before-git", "before-refs", "after-push", "after-create"] as const;
export type Trigger = (typeof TRIGGERS)[number];
