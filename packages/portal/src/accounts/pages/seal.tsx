import { sealedCourseNames } from "@coursegit/core/decision/sealed";
import { visible } from "../../frame/pages/visible.ts";
import { requireSession, useVisit } from "../../frame/pages/visit.ts";

/** Tells someone whose session is sealed why their other courses are missing, and how to reach them. */
export function SealNote() {
  const { seal } = requireSession(useVisit()).principal;
  return (
    seal && (
      <p class="quiet">
        You got in through an instructor, so this sign-in works only in {visible(sealedCourseNames(seal))}. So does any
        password, key or token that you add. For another course, ask its instructor for a link, and then choose the same
        password or add the same key: it will work in both.
      </p>
    )
  );
}
