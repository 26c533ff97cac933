// Live frames are lost if they wait too long, while a file or a list only takes longer. So those give way.

/** Time for the capture helper to get a turn on a busy machine, and to pass on more. */
const CLAIM_MS = 15;
/** A capture that never catches up must not stop all other work. */
const LONGEST_WAIT_MS = 100;

let claimedUntil = 0;

/** To be called as long as a live capture has frames waiting. */
export function claimPrecedence(): void {
  claimedUntil = performance.now() + CLAIM_MS;
}

/** For long work that ended its last turn at that `performance.now()`. */
export const mustGiveWay = (since: number): boolean =>
  performance.now() < Math.min(claimedUntil, since + LONGEST_WAIT_MS);
