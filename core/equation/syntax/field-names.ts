import { catalogue, type FieldSpec } from '../../decode/fields/catalogue.ts';
// Loading these declares their fields.
import '../../protocols/pass/pass.ts';
import '../connection-fields.ts';
import '../foresight.ts';
import '../header-fields.ts';

/** Wireshark's earlier names, which are still posted. */
const RENAMED: Readonly<Record<string, string>> = {
  ssl: 'tls',
  bootp: 'dhcp',
  wlan_mgt: 'wlan',
  'dns.resp.addr': 'dns.a',
  'tcp.flags.ecn': 'tcp.flags.ece',
  'tcp.flags.ns': 'tcp.flags.ae',
};
const OLD_NAME = new RegExp(`^(${Object.keys(RENAMED).join('|').replaceAll('.', '\\.')})(?=\\.|$)`, 'i');

let inLowerCase: Map<string, FieldSpec> | undefined;

/** In any case, unless that makes a difference. */
export function fieldNamed(text: string): FieldSpec | undefined {
  const name = text.replace(OLD_NAME, (old) => RENAMED[old.toLowerCase()]);
  inLowerCase ??= new Map([...catalogue].map(([each, spec]) => [each.toLowerCase(), spec]));
  return catalogue.get(name) ?? inLowerCase.get(name.toLowerCase());
}

const swaps = (word: string): string[] =>
  [...word].slice(1).map((letter, i) => word.slice(0, i) + letter + word[i] + word.slice(i + 2));
const omissions = (word: string): string[] => [...word].map((_, i) => word.slice(0, i) + word.slice(i + 1));

/** Short names and numbers differ by one letter and mean other things, so only these count as slips. */
function isSlipOf(written: string, meant: string): boolean {
  if (written.length < 3 || /\d/.test(written + meant)) return false;
  if (swaps(written).includes(meant) || omissions(meant).includes(written) || omissions(written).includes(meant))
    return true;
  if (written.replace(/[_-]/g, '') === meant.replace(/[_-]/g, '')) return true;
  return written.length >= 8 && omissions(written).some((rest, i) => rest === omissions(meant)[i]);
}

/** The one field that a name is a slip of. It is never one of another protocol. */
export function fieldMeant(word: string): string | undefined {
  const [protocol, ...rest] = word.split('.');
  const candidates = [...catalogue.keys()].filter((name) => {
    const [own, ...parts] = name.toLowerCase().split('.');
    if (own !== protocol)
      return !catalogue.has(protocol) && swaps(protocol).includes(own) && parts.join() === rest.join();
    if (parts.join('_') === rest.join('_')) return true;
    const differing = parts.flatMap((part, i) => (part === rest[i] ? [] : [i]));
    return parts.length === rest.length && differing.length === 1 && isSlipOf(rest[differing[0]], parts[differing[0]]);
  });
  return candidates.length === 1 ? candidates[0] : undefined;
}
