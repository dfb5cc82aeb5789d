"""A small git command on dulwich: `clone URL DIR`, or `push` in a work tree. It prints what dulwich reports."""
import io
import os
import sys

from dulwich import porcelain
from dulwich.repo import Repo

url = sys.argv[2] if sys.argv[1] == "clone" else Repo(".").get_config().get(("remote", "origin"), "url").decode()
credentials = {} if url.startswith("ssh:") else {"username": os.environ["LOGIN"], "password": os.environ["SECRET"]}

if sys.argv[1] == "clone":
    porcelain.clone(url, sys.argv[3], **credentials)
else:
    report = io.BytesIO()
    try:
        porcelain.push(".", url, "refs/heads/main", errstream=report, **credentials)
    finally:
        sys.stderr.buffer.write(report.getvalue())
    # dulwich reports a refused ref in this text only.
    sys.exit(b"Push of ref" in report.getvalue())
