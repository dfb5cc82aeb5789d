import { field } from "../command.ts";
import type { Command, Job } from "../job.ts";

const KINDS = [
  { kind: "course", what: "course", positional: "course", name: "{course}", path: "/courses/{course}" },
  {
    kind: "task",
    what: "task",
    positional: "course/task",
    name: "{course}/{task}",
    path: "/courses/{course}/tasks/{task}",
  },
  { kind: "repo", what: "repository", positional: "repo", name: "{repo}", path: "/repos/{repo}" },
];

function lifeCycle({ kind, what, positional, name, path }: (typeof KINDS)[number]): Command[] {
  const fields = {
    name: field("text", "As in deleted list"),
    id: field("text", "Which one, where several had this name"),
  };
  const find = async (job: Job) =>
    Object.assign(job.values, await (await import("../deleted.ts")).findDeleted(job, kind));
  return [
    {
      usage: `${kind}s delete <${positional}>`,
      describe: `Take a ${what} out of service. It can be restored`,
      route: `DELETE ${path}`,
      asks: `Delete the ${what} ${name}? It can be restored for a time${kind === "course" ? ", by the admin only" : ""}.`,
    },
    {
      usage: `${kind}s restore <name>`,
      describe: `Put a deleted ${what} back`,
      fields,
      async run(job) {
        await find(job);
        const restored = await job.call(`POST /deleted/${kind}/{id}/restore`, {});
        await job.show(restored, [`Restored ${restored.name}.`]);
      },
    },
    {
      usage: `${kind}s purge <name>`,
      describe: `Destroy a deleted ${what} for good`,
      fields,
      asks: `Destroy the deleted ${what} {name} and all work in it? This cannot be undone.`,
      async run(job) {
        await find(job);
        await job.confirm();
        await job.show(await job.call(`DELETE /deleted/${kind}/{id}`, {}));
      },
    },
  ];
}

export const deletedCommands: Command[] = [
  ...KINDS.flatMap(lifeCycle),
  {
    usage: "deleted list [course]",
    describe: "List deleted courses, tasks and repositories",
    route: "LIST /deleted",
    shows: "kind name id deletedAt restorableUntil",
  },
  {
    usage: "deleted purge",
    describe: "Destroy all that is past its time to be restored",
    asks: "Destroy all deleted things that can no longer be restored? This cannot be undone.",
    shows: "kind name id",
    async run(job) {
      await job.confirm();
      await job.list([(await job.call<{ purged: Job["values"][] }>("POST /purge")).purged]);
    },
  },
];
