import type { Oid } from '../../../mibs/module.ts';

export type { Oid };

export const ZERO_DOT_ZERO: Oid = [0, 0];

export function compareOids(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

export function startsWith(oid: Oid, prefix: Oid): boolean {
  if (oid.length < prefix.length) return false;
  for (let i = prefix.length - 1; i >= 0; i--) if (oid[i] !== prefix[i]) return false;
  return true;
}

/** Several times faster than `concat` or a spread, which shows in a walk. */
export function joinOids(head: Oid, tail: Oid): Oid {
  const oid = new Array<number>(head.length + tail.length);
  for (let i = 0; i < head.length; i++) oid[i] = head[i];
  for (let i = 0; i < tail.length; i++) oid[head.length + i] = tail[i];
  return oid;
}

export const formatOid = (oid: Oid): string => oid.join('.');

/** Undefined unless the text is dotted numbers that each fit 32 bits. A leading dot is allowed. */
export function parseOid(text: string): Oid | undefined {
  if (!/^\.?\d+(\.\d+)*$/.test(text)) return undefined;
  const oid = text.replace(/^\./, '').split('.').map(Number);
  return oid.every((part) => part <= 0xffffffff) ? oid : undefined;
}
