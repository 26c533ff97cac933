import type { Directory } from '../decode/directory/directory.ts';
import { protocolNames } from './protocols.ts';
import { FIELDS } from './syntax/fields.ts';
import { CONSTANTS } from './syntax/names.ts';
import { KEYWORDS } from './syntax/parser.ts';

export interface Word {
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
  len: 'len > 1000',
};

/** Every word that an editor can offer. */
export const vocabulary = (directory: Directory): Word[] => [
  ...KEYWORDS.map((label): Word => ({ label, type: 'keyword', detail: USAGE[label] })),
  ...[...FIELDS].map(([label, { about }]): Word => ({ label, type: 'field', detail: about })),
  ...[...CONSTANTS].map(([label, value]): Word => ({ label, type: 'constant', detail: String(value) })),
  ...protocolNames(directory)
    .filter((name) => !KEYWORDS.includes(name))
    .map((label): Word => ({ label, type: 'protocol', detail: 'protocol' })),
];
