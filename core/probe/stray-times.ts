// Tells a wrong time stamp from a real gap, by the frames that follow it. Times are in whole seconds.

/** Frames of several queues or interfaces are out of order by less than this. */
export const JITTER = 1;
/** How many frames after a jump are heard before it is judged. */
export const FOLLOWERS = 7;
/** Two interfaces of one capture may disagree by this much. */
const SKEW = 60;
/** A frame this far from all others is on its own. */
const FAR = 1800;
/** At either end of a capture, order can't tell. There the gap must also be this many times the span beside it. */
const EDGE_RATIO = 10;

/** What the frames that were not strays have shown so far. */
interface Past {
  readonly frames: number;
  readonly first: number;
  readonly previous: number;
  readonly latest: number;
}

const isFarOff = (gap: number, span: number): boolean => gap > Math.max(FAR, EDGE_RATIO * span);

/** Whether believing `time` would put more frames out of order than doubting it, with those that agree at once. */
function isOutvoted(time: number, followers: readonly number[], floor: number): boolean {
  const isBack = (other: number): boolean => other >= floor && other < time - JITTER;
  const run = followers.findIndex(isBack);
  const back = followers.filter(isBack).length;
  return run >= 0 && (back > run + 1 || followers.every((other) => other < time - JITTER));
}

/** The time of a later frame, if the first frame of a capture is a stray beside that one. */
export function soundStart(time: number, followers: readonly number[]): number | undefined {
  const sound = followers.filter((other) => other !== 0).sort((a, b) => a - b);
  // Zero stands for no time at all, unless the capture counts from there.
  if (time === 0 && sound[0] > FAR) return followers.find((other) => other !== 0);
  const earlier = followers.filter((other) => other !== 0 && other < time - JITTER);
  // A file that runs backwards throughout has no strays.
  const runsForward = earlier.length > 1 && earlier[earlier.length - 1] >= earlier[0];
  if (runsForward && isOutvoted(time, followers, 1)) return earlier[0];
  if (sound.length < FOLLOWERS) return undefined;
  return isFarOff(sound[0] - time, sound[FOLLOWERS - 1] - sound[0]) ? followers[0] : undefined;
}

/** `followers` are fewer than asked for only at the end. */
export function isStray(time: number, followers: readonly number[], past: Past): boolean {
  const { frames, first, previous, latest } = past;
  if (time < previous) {
    const keepsCompany = (other: number): boolean => other < latest - JITTER && Math.abs(other - time) <= FAR;
    return !keepsCompany(previous) && !followers.some(keepsCompany);
  }
  if (followers.length === 0) return frames > FOLLOWERS && isFarOff(time - latest, latest - first);
  if (time - previous <= SKEW && followers.slice(1).some((other) => Math.abs(other - time) <= JITTER)) return false;
  return time > latest + JITTER && isOutvoted(time, followers, Math.min(previous, first) - JITTER);
}
