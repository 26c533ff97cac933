import { ALL_DSCPS } from '../../../core/base/text/dscp.ts';

const equals = (dscp: number): string => `ip.dsfield.dscp == ${dscp} or ipv6.tclass.dscp == ${dscp}`;

/** Selects the IP packets that have one of the codepoints. */
export function dscpEquation(dscps: readonly number[]): string {
  const others = ALL_DSCPS.filter((dscp) => !dscps.includes(dscp));
  if (others.length === 0) return '(ip or ip6)';
  if (others.length < dscps.length) return `(ip or ip6) and not (${others.map(equals).join(' or ')})`;
  return `(${dscps.map(equals).join(' or ')})`;
}
