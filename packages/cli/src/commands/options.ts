export const settingsOption = {
  type: "string",
  requiresArg: true,
  describe: "The settings file",
  defaultDescription: "$COURSEGIT_SETTINGS, /etc/coursegit/settings.json, or the local stack's",
} as const;

export interface WithSettings {
  settings?: string;
}
