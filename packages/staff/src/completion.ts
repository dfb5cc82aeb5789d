import type { CommandModule } from "yargs";

// yargs's own script needs a newer bash than macOS has, and offers nothing for a word that is already whole.
const SCRIPT = `if [ -n "\${ZSH_VERSION-}" ]; then autoload -U +X bashcompinit && bashcompinit; fi
_coursegit() {
  local word=\${COMP_WORDS[COMP_CWORD]} kind= offers
  case $word in -*) kind=-- ;; esac
  offers=$(SHELL=bash ZSH_NAME= "$1" --get-yargs-completions "\${COMP_WORDS[@]:0:$COMP_CWORD}" "$kind" 2>/dev/null)
  # Without options among the offers, the shell goes on to the names of files.
  if [ -z "$kind" ]; then offers=$(printf '%s\\n' "$offers" | grep -v '^-'); fi
  COMPREPLY=($(compgen -W "$offers" -- "$word"))
}
complete -o default -F _coursegit coursegit`;

export const completionCommand: CommandModule = {
  command: "completion",
  describe: 'Print shell completion, for eval "$(coursegit completion)"',
  handler: () => console.log(SCRIPT),
};
