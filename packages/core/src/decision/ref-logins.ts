/**
 * Personal branches and `{login}` rules find a ref's owner by the login in its name. When a user is renamed, such a ref
 * stays theirs until it is deleted, and does not pass to whoever gets the old login.
 */

/**
 * With `own`, the pusher pushed this ref under their earlier `login`. Without it, someone else pushed the ref while
 * they had the login that is the pusher's today.
 */
export interface RefOfOldLogin {
  ref: string;
  login: string;
  own: boolean;
}

/** The logins that stand for the pusher in this ref's name. */
export function loginsIn(ref: string, login: string, oldLogins: RefOfOldLogin[] = []): string[] {
  const here = oldLogins.filter((old) => old.ref === ref);
  const earlier = here.filter(({ own }) => own).map((old) => old.login);
  return here.some(({ own }) => !own) ? earlier : [login, ...earlier];
}
