const LATEST = Date.UTC(9999, 0);

/** The eleven octets of RFC 2579's DateAndTime, in UTC, for milliseconds since 1970. */
export function dateAndTime(milliseconds: number): Uint8Array {
  const date = new Date(Math.min(Math.max(milliseconds, 0), LATEST));
  const year = date.getUTCFullYear();
  const day = [year >> 8, year, date.getUTCMonth() + 1, date.getUTCDate()];
  const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds(), date.getUTCMilliseconds() / 100];
  return Uint8Array.from([...day, ...time, '+'.charCodeAt(0), 0, 0]);
}
