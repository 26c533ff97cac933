import type { Directory } from '../decode/directory/directory.ts';
import { catalogue } from '../decode/fields/catalogue.ts';
import { protocolNames } from './protocols.ts';
import { CONSTANTS } from './syntax/names.ts';
import { KEYWORDS } from './syntax/parser.ts';

interface Word {
  readonly label: string;
  readonly type: 'keyword' | 'field' | 'protocol' | 'constant';
  readonly detail?: string;
}

const USAGE: Readonly<Record<string, string>> = {
  host: 'host 192.0.2.1',
  net: 'net 192.0.2.0/24',
  port: 'port 443',
  portrange: 'portrange 6000-6010',
  proto: 'ip proto 47',
  src: 'src host 192.0.2.1',
  dst: 'dst port 53',
  ether: 'ether host 00:00:5e:00:53:01',
  vlan: 'vlan, or vlan 10',
  less: 'less 100',
  greater: 'greater 1000',
  len: 'len > 1000, or len(http.host) > 30',
  contains: 'frame contains "text"',
  matches: 'http.host matches "^www"',
};

/** Every word that an editor can offer. */
export function vocabulary(directory: Directory): Word[] {
  const words: Word[] = [
    ...KEYWORDS.map((label): Word => ({ label, type: 'keyword', detail: USAGE[label] })),
    ...protocolNames(directory).map((label): Word => ({ label, type: 'protocol', detail: 'protocol' })),
    ...[...catalogue.values()].map(({ name, label, type }): Word => ({
      label: name,
      type: type === 'protocol' ? type : 'field',
      detail: label,
    })),
    ...[...CONSTANTS].map(([label, value]): Word => ({ label, type: 'constant', detail: String(value) })),
  ];
  const seen = new Set<string>();
  return words.filter(({ label }) => !seen.has(label) && seen.add(label));
}
