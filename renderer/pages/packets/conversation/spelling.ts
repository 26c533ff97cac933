import { characterOf, hexOctets, offsetLabel } from '../octets.ts';

const PER_LINE = 16;
const LAYOUT: Record<string, string | undefined> = { '09': '\t', '0a': '\n', '0d': '' };

/** What comes before a marked stretch, the stretch, and the rest. */
export type Parts = readonly [before: string, marked: string, after: string];

export function asText(hex: string, from: number, to: number): Parts {
  const characters = hexOctets(hex).map((octet) => LAYOUT[octet] ?? characterOf(octet));
  const part = (start: number, end?: number): string => characters.slice(start, end).join('');
  return [part(0, from), part(from, to), part(to).trimEnd()];
}

/** Whole lines are marked. */
export function asHex(hex: string, from: number, to: number): Parts {
  const lines = (hex.match(/.{1,32}/g) ?? [])
    .map(hexOctets)
    .map(
      (line, at) => `${offsetLabel(PER_LINE * at)}  ${line.join(' ').padEnd(47)}  ${line.map(characterOf).join('')}\n`,
    );
  const [first, end] = from < to ? [Math.floor(from / PER_LINE), Math.ceil(to / PER_LINE)] : [0, 0];
  return [lines.slice(0, first).join(''), lines.slice(first, end).join(''), lines.slice(end).join('')];
}
