import { UserError } from '../../base/errors.ts';
import { ErfFormat, startsErf } from './erf.ts';
import { explainForeign, FOREIGN_HEAD_LENGTH } from './foreign.ts';
import type { RecordFormat, RecordTarget } from './format.ts';
import { PcapFormat, startsPcap } from './pcap.ts';
import { PcapngFormat, startsPcapng } from './pcapng.ts';
import { SNOOP_MAGIC, SnoopFormat } from './snoop.ts';

const MAGIC_LENGTH = 4;

export const startsNetmon = (head: Buffer): boolean => /^(GMBU|RTSS)/.test(head.toString('latin1', 0, MAGIC_LENGTH));

/** The format of a stream that starts so, or undefined while more of it must be seen. */
export function recognize(head: Buffer, isWhole: boolean, target: RecordTarget): RecordFormat | undefined {
  if (head.length >= MAGIC_LENGTH) {
    const magic = new DataView(head.buffer, head.byteOffset, MAGIC_LENGTH);
    if (startsPcap(magic)) return new PcapFormat(target);
    if (startsPcapng(magic)) return new PcapngFormat(target);
  }
  if (head.toString('latin1', 0, SNOOP_MAGIC.length) === SNOOP_MAGIC) return new SnoopFormat(target);
  const isErf = startsErf(head, isWhole);
  if (isErf) return new ErfFormat(target);
  if (isErf === undefined) return undefined;
  throw new UserError(`${target.name} is ${explainForeign(head.subarray(0, FOREIGN_HEAD_LENGTH), target.name)}`);
}
