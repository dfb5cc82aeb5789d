import assert from "node:assert/strict";

export const letters = (count) => "a".repeat(count);
export const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Takes the answer of `stack.api`, `rawRequest` or a visitor, and returns it. */
export async function answers(request, status, pattern = /./) {
  const answer = await request;
  const said = answer.text ?? (Buffer.isBuffer(answer.body) ? answer.body.toString() : JSON.stringify(answer.body));
  assert.equal(answer.status, status, said.slice(0, 500));
  assert.match(said.slice(0, 20_000), pattern);
  return answer;
}
