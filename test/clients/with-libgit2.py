"""A small git command on libgit2: `clone URL DIR`, or `push` in a work tree. It prints what libgit2 reports."""
import os
import sys

import pygit2


class Callbacks(pygit2.RemoteCallbacks):
    asked = False

    def credentials(self, url, username, allowed):
        # libgit2 asks again after each failure, without end.
        if self.asked:
            sys.exit("authentication failed")
        self.asked = True
        if url.startswith("ssh:"):
            key = os.environ["KEY_FILE"]
            return pygit2.Keypair(username, key + ".pub", key, "")
        return pygit2.UserPass(os.environ["LOGIN"], os.environ["SECRET"])

    def certificate_check(self, certificate, valid, host):
        return host == b"127.0.0.1"

    def sideband_progress(self, text):
        sys.stderr.write(text)

    def push_update_reference(self, ref, refusal):
        if refusal:
            sys.exit(f"{ref}: {refusal}")


if sys.argv[1] == "clone":
    pygit2.clone_repository(sys.argv[2], sys.argv[3], callbacks=Callbacks())
else:
    pygit2.Repository(".").remotes["origin"].push(["refs/heads/main"], callbacks=Callbacks())
