import { resolve } from "node:path";
import { EXIT } from "@coursegit/core/command-failure";
import { plural, printable } from "@coursegit/core/text";
import type { CheckResult, DoctorOptions } from "@coursegit/operator/doctor/examine";
import type { CommandModule } from "yargs";
import { settingsOption, type WithSettings } from "./options.ts";

export const doctorCommand: CommandModule<object, WithSettings & DoctorOptions & { json?: boolean; strict?: boolean }> =
  {
    command: "doctor",
    describe: "Look for faults in the set-up, the database and the repositories, and say how to mend them",
    builder: {
      only: { type: "string", array: true, requiresArg: true, describe: "Run just these checks" },
      "nginx-config": { type: "string", requiresArg: true, describe: "nginx's main file, if it is not the default" },
      "sshd-config": { type: "string", requiresArg: true, describe: "sshd's main file, if it is not the default" },
      strict: { type: "boolean", describe: "Fail on warnings too" },
      json: { type: "boolean", describe: "Print JSON" },
      settings: settingsOption,
    },
    async handler({ settings, only, nginxConfig, sshdConfig, strict, json }) {
      const { withServices } = await import("@coursegit/operator/local-services");
      const { examine } = await import("@coursegit/operator/doctor/examine");
      const named = settings ?? process.env.COURSEGIT_SETTINGS;
      const examination = { only, settingsFile: named && resolve(named), nginxConfig, sshdConfig };
      const checks = await withServices(settings, (services) => examine(services, examination));
      const findings = checks.flatMap((result) => result.findings);
      const faults = findings.filter(({ level }) => level === "fault").length;
      const warnings = findings.length - faults;
      const summary = `${plural(faults, "fault")}, ${plural(warnings, "warning")}.`;
      const lines = [...checks.flatMap(describe), summary].map((line) => printable(line, 4000));
      console.log(json ? JSON.stringify({ faults, warnings, checks }, null, 2) : lines.join("\n"));
      if (faults > 0 || (strict && warnings > 0)) process.exitCode = EXIT.refused;
    },
  };

function describe({ check, findings }: CheckResult): string[] {
  if (findings.length === 0) return [`ok       ${check}`];
  return findings.flatMap(({ level, problem, mend }) => [
    `${level.padEnd(8)} ${check}: ${problem}`,
    `         ${mend}`,
  ]);
}
