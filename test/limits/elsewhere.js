// The rows that are not tried under the cap, each with the file and the name of the test that covers it.

/** Limits of time. Null is one that no test waits for. */
export const TIMES = {
  "an answer from the password backend": null,
  "a database statement": ["test/operator/outages.test.js", "a frozen database is an outage, not a hang"],
  "a push's wait for a locked ref": [
    "test/pushes/recovery.test.js",
    "a lock is left alone for as long as its holder lives",
  ],
  "withdrawing a starter version": null,
  "packing one repository": null,
  "copying one repository": null,
  "checking one push": ["packages/repos/src/inspection.test.js", "no git is started for a push whose time is up"],
  "a trigger": ["test/pushes/triggers.test.js", "the time limit ends an executable and all that it has started"],
  "the upload of one file": null,
  "a ticket": ["test/lfs/transfer.test.js", "a ticket is for one repository and operation"],
  "a webhook's answer": ["packages/portal/src/webhooks/post.test.js", "a receiver that hangs is left at the time"],
  "a copy to a mirror": null,
  "the time of a content request": null,
  "the staff CLI's wait for the server": null,
};

export const SIZES_AND_RATES = {
  // Other processes than the service keep these.
  "git requests served at once over HTTP": ["test/pushes/deadlines.test.js", "loses nothing (https)"],
  "a submission that `collect` checks out": [
    "test/cli/collect.test.js",
    "submissions that cannot be written fail alone",
  ],
  "an archive of a commit with large files": ["test/lfs/reading.test.js", "a small commit that unfolds"],
  "one file, and the new files of one batch": ["test/lfs/transfer.test.js", "the limits of size hold"],
  "files in one batch": ["test/lfs/transfer.test.js", "bad input is refused"],
  "one caller's uploads of files at once, per gateway": ["test/lfs/transfer.test.js", "stalled uploads hold up nobody"],
  "what an owner's notes name": ["test/submissions/notes.test.js", "notes name only a few of many"],
  "a mirror's URL, user name or password, and key or CA": ["test/mirrors/mirrors.test.js", "bad input is refused"],
  "a mirror's copies at once": ["test/mirrors/mirrors.test.js", "four repositories at a time"],
  "Markdown or highlighting of one file": ["test/web/stories/rendering.js", "no file makes a page larger than 4 MB"],
  // These need a team, and rows that are written by SQL.
  "file locks in one repository": ["test/lfs/locks.test.js", "the number of locks, have limits"],
  "a locked file's path": ["test/lfs/locks.test.js", "a lock's path, and the number of locks"],
  // To fill these through the service would take more time than all the trials together.
  "pushes of one caller that are checked at once": ["packages/core/src/fair-queue.test.js", "one key's flood"],
  "new passwords waiting to be saved": [
    "packages/portal/src/accounts/new-passwords.test.js",
    "too many new passwords from one caller",
  ],
  "one caller's changes in the database at once, per gateway": ["test/web/stories/shares.js", "wait for one row"],
  // With a password backend, as under the cap, no password of a course is used.
  "new passwords set with one seal": ["test/web/stories/shares.js", "setting a course's password again and again"],
  "audit rows waiting for the database": [
    "packages/gate/src/logging/audit.test.js",
    "rows past the limit go to the log",
  ],
};
