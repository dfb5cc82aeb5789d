// Shells that wait to push. One process that started every git would fall behind under load, and so thin the crowd out.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

const SCRIPT = `echo ready
while read -r url refspec GIT_SSH_COMMAND; do
  began=$EPOCHREALTIME
  said=$(git push "$url" "$refspec" 2>&1 </dev/null)
  status=$? ended=$EPOCHREALTIME
  [ $status = 0 ] || echo "$said" >&2
  echo "$began $ended $status"
done`;

/** Resolves when the shell is ready. Its `push` gives the times of git's start and end, in milliseconds since 1970. */
export async function openLane(env, cwd) {
  const shell = spawn("bash", ["-c", SCRIPT], { env, cwd, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface(shell.stdout);
  await once(lines, "line");
  return {
    async push(url, refspec, sshCommand) {
      shell.stdin.write(`${url} ${refspec} ${sshCommand}\n`);
      const [line] = await once(lines, "line");
      const [began, ended, status] = line.split(" ").map(Number);
      return { began: Math.floor(began * 1000), ended: Math.ceil(ended * 1000), failed: status !== 0 };
    },
    close: () => shell.stdin.end(),
  };
}
