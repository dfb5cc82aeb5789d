/**
 * On a large machine V8 lets garbage grow to several times the memory that is in use. These flags keep it down, and
 * more tightly in the gate. infra/systemd/coursegit.service repeats the gate's.
 */
export const NODE_FLAGS = {
  gate: ["--max-semi-space-size=1", "--heap-growing-percent=20", "--v8-pool-size=1"],
  portal: ["--max-semi-space-size=4", "--heap-growing-percent=50", "--v8-pool-size=4"],
};
