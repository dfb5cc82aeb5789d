// Generated from the OpenAPI document by `npm run format`. Do not edit.

/** The fields of the body that creates or changes a task. */
export const TASK_FIELDS = {
  title: {"type":"string","nullable":true},
  mode: {"type":"string","nullable":false,"choices":["individual","group","shared"],"description":"The default is individual."},
  studentsWrite: {"type":"boolean","nullable":false},
  opensAt: {"type":"time","nullable":true},
  dueAt: {"type":"time","nullable":true},
  closesAt: {"type":"time","nullable":true},
  staffOnlyPaths: {"type":"strings","nullable":true,"description":"Patterns as in .gitignore."},
} as const;
