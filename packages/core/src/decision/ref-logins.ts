/** A ref that is named after a login stays with its user when they are renamed, until it is deleted. */

/** A ref that the pusher pushed under an earlier login (`own`), or that someone else pushed under the pusher's login. */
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
