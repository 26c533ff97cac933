export const DSCP_COUNT = 64;
export const ALL_DSCPS: readonly number[] = Array.from({ length: DSCP_COUNT }, (_, dscp) => dscp);

const NAMED: Readonly<Record<number, string | undefined>> = { 0: 'Default', 1: 'LE', 44: 'Voice-Admit', 46: 'EF' };

/** A codepoint's standard name, if it has one. */
export function dscpName(dscp: number): string | undefined {
  const [selector, rest] = [dscp >> 3, dscp & 7];
  if (NAMED[dscp]) return NAMED[dscp];
  if (rest === 0) return `CS${selector}`;
  return selector >= 1 && selector <= 4 && rest % 2 === 0 ? `AF${selector}${rest / 2}` : undefined;
}

export const formatDscp = (dscp: number): string => dscpName(dscp) ?? `DSCP ${dscp}`;
