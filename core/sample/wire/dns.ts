import { type Address, bytes, ipOctets, sized, u16, u32 } from './bytes.ts';

export const DnsType = { a: 1, cname: 5, ptr: 12, aaaa: 28 } as const;
export const DnsCode = { ok: 0, serverFailure: 2, noSuchName: 3, refused: 5 } as const;

export interface DnsQuestion {
  id: number;
  name: string;
  type?: number;
}

/** An A or AAAA record, by its address, or a CNAME or PTR record. Its name is the question's by default. */
export type DnsAnswer = { name?: string } & ({ address: Address } | { type: number; target: string });

const INTERNET = u16(1);
const POINTER_TO_QUESTION = u16(0xc00c);

const encodeName = (name: string): Buffer => bytes(...name.split('.').map((label) => sized(1, label)), [0]);
const question = ({ name, type = DnsType.a }: DnsQuestion): Buffer => bytes(encodeName(name), u16(type), INTERNET);
const header = (id: number, flags: number, questions: number, answers: number): number[] =>
  [id, flags, questions, answers, 0, 0].flatMap(u16);

function record(answer: DnsAnswer): Buffer {
  const data = 'address' in answer ? ipOctets(answer.address) : encodeName(answer.target);
  const type = 'type' in answer ? answer.type : data.length === 4 ? DnsType.a : DnsType.aaaa;
  const name = answer.name === undefined ? POINTER_TO_QUESTION : encodeName(answer.name);
  return bytes(name, u16(type), INTERNET, u32(300), sized(2, data));
}

export const dnsQuery = (query: DnsQuestion): Buffer => bytes(header(query.id, 0x0100, 1, 0), question(query));

export function dnsResponse(response: DnsQuestion & { answers?: DnsAnswer[]; code?: number }): Buffer {
  const { id, answers = [], code = DnsCode.ok } = response;
  return bytes(header(id, 0x8180 | code, 1, answers.length), question(response), ...answers.map(record));
}

/** The unasked answer with which a host announces its `.local` name. */
export const mdnsAnnouncement = (name: string, addresses: Address[]): Buffer =>
  bytes(header(0, 0x8400, 0, addresses.length), ...addresses.map((address) => record({ name, address })));
