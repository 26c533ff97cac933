import type { MibObject, Oid } from '../../mibs/module.ts';
import type { Access, Registry } from '../rmon/mib/registry.ts';
import { SetError } from '../rmon/mib/set-error.ts';
import type { Assignment } from '../rmon/mib/transaction.ts';
import { clamp, type Varbind } from '../rmon/mib/values.ts';
import { BerWriter, Tag } from './ber.ts';
import { type Pdu, PduType } from './message.ts';
import { assignmentOf, writeVarbind } from './varbinds.ts';

export const Status = {
  noError: 0,
  tooBig: 1,
  noSuchName: 2,
  badValue: 3,
  genErr: 5,
  noAccess: 6,
  wrongType: 7,
  wrongLength: 8,
  wrongEncoding: 9,
  wrongValue: 10,
  noCreation: 11,
  inconsistentValue: 12,
  resourceUnavailable: 13,
  commitFailed: 14,
  authorizationError: 16,
  notWritable: 17,
  inconsistentName: 18,
} as const;

export type StatusName = keyof typeof Status;

/** RFC 3584, section 4.4. */
const IN_V1: Partial<Record<StatusName, StatusName>> = {
  wrongValue: 'badValue',
  wrongEncoding: 'badValue',
  wrongType: 'badValue',
  wrongLength: 'badValue',
  inconsistentValue: 'badValue',
  noAccess: 'noSuchName',
  notWritable: 'noSuchName',
  noCreation: 'noSuchName',
  inconsistentName: 'noSuchName',
  authorizationError: 'noSuchName',
  resourceUnavailable: 'genErr',
  commitFailed: 'genErr',
};

export interface Request {
  readonly pdu: Pdu;
  readonly v1: boolean;
  /** `none` is a known user who asks with less security than they have been given. */
  readonly access: Access | 'none';
  /** How many bytes of varbinds the answer has room for. */
  readonly room: number;
}

export interface Answer {
  readonly status: StatusName;
  readonly index: number;
  readonly varbinds: Uint8Array;
  /** How many objects were read or set. */
  readonly count: number;
  /** Of a GETNEXT or GETBULK that succeeded: for each of its names, the last one found. A walk goes on from these. */
  readonly reached?: readonly Oid[];
  /** The defect behind a genErr. */
  readonly fault?: unknown;
}

/** Of all names together, since the answer may run out of room. */
const MOST_READ_AHEAD = 128;

const fitsV1 = ({ syntax }: MibObject): boolean => syntax.base !== 'Counter64';

/** The operations of RFC 3416, and for SNMPv1 those of RFC 3584. */
export function answer(registry: Registry, request: Request): Answer {
  const { pdu, access } = request;
  if (access === 'none') return refusal(request, 'authorizationError', 0);
  if (pdu.type === PduType.set) return set(registry, request);
  const retrieval = new Retrieval(registry, request, access);
  try {
    return registry.atOnce(() => (pdu.type === PduType.getBulk ? retrieval.bulk() : retrieval.each()));
  } catch (fault) {
    return { ...refusal(request, 'genErr', retrieval.position), fault };
  }
}

/** A refusal repeats the request's varbinds. Only SNMPv2's tooBig has none. */
function refusal({ pdu, v1, room }: Request, status: StatusName, index: number): Answer {
  if (!v1 && (status === 'tooBig' || pdu.encodedVarbinds.length > room)) {
    return { status: 'tooBig', index: 0, varbinds: new Uint8Array(), count: 0 };
  }
  return { status: (v1 && IN_V1[status]) || status, index, varbinds: pdu.encodedVarbinds, count: 0 };
}

function set(registry: Registry, request: Request): Answer {
  const { varbinds, encodedVarbinds } = request.pdu;
  if (encodedVarbinds.length > request.room) return refusal(request, 'tooBig', 0);
  if (request.access !== 'read-write' && varbinds.length > 0) return refusal(request, 'noAccess', 1);
  const assignments: Assignment[] = [];
  try {
    for (const varbind of varbinds) assignments.push(assignmentOf(varbind));
  } catch {
    return refusal(request, 'wrongEncoding', assignments.length + 1);
  }
  try {
    registry.set(assignments);
  } catch (fault) {
    if (!(fault instanceof SetError)) return { ...refusal(request, 'genErr', 1), fault };
    return {
      ...refusal(request, fault.status, fault.index),
      fault: fault.status === 'commitFailed' ? fault : undefined,
    };
  }
  return { status: 'noError', index: 0, varbinds: encodedVarbinds, count: varbinds.length };
}

type Exception = 'noSuchObject' | 'noSuchInstance' | 'endOfMibView';

class Retrieval {
  /** The varbind of the request that is being answered, counted from 1. */
  position = 0;
  private readonly writer = new BerWriter();
  private count = 0;

  constructor(
    private readonly registry: Registry,
    private readonly request: Request,
    private readonly access: Access,
  ) {}

  /** GET and GETNEXT. */
  each(): Answer {
    const { request } = this;
    const reached: Oid[] | undefined = request.pdu.type === PduType.get ? undefined : [];
    let fits = true;
    for (const { oid } of request.pdu.varbinds) {
      this.position++;
      const found = reached ? (this.run(oid, 1).at(0) ?? 'endOfMibView') : this.registry.get(oid, this.access);
      if (request.v1 && (typeof found === 'string' || found.type === 'Counter64')) {
        return refusal(request, 'noSuchName', this.position);
      }
      reached?.push(typeof found === 'string' ? oid : found.oid);
      fits &&= this.add(oid, found);
    }
    return fits ? this.result(reached) : refusal(request, 'tooBig', 0);
  }

  /** As much as fits, ending early once every repeater has reached the end. */
  bulk(): Answer {
    const { varbinds, nonRepeaters, maxRepetitions } = this.request.pdu;
    const names = varbinds.map(({ oid }) => oid);
    const firstRepeater = clamp(nonRepeaters, 0, names.length);
    const ended: boolean[] = [];
    let going = names.length - firstRepeater;
    // For each name, what has been read ahead, from the last to the next.
    const ahead = names.map((): Varbind[] => []);
    const mostAhead = Math.ceil(MOST_READ_AHEAD / names.length);
    const step = (i: number, roundsLeft: number): boolean => {
      this.position = i + 1;
      if (ended[i]) return this.add(names[i], 'endOfMibView');
      if (ahead[i].length === 0) ahead[i] = this.run(names[i], Math.min(roundsLeft, mostAhead)).reverse();
      const found = ahead[i].pop() ?? 'endOfMibView';
      if (typeof found !== 'string') names[i] = found.oid;
      else if (i >= firstRepeater) [ended[i], going] = [true, going - 1];
      return this.add(names[i], found);
    };
    for (let i = 0; i < firstRepeater; i++) if (!step(i, 1)) return this.result();
    for (let round = 0; round < maxRepetitions && going > 0; round++) {
      for (let i = firstRepeater; i < names.length; i++) if (!step(i, maxRepetitions - round)) return this.result();
    }
    return this.result(names);
  }

  private run(oid: Oid, most: number): Varbind[] {
    return this.registry.run(oid, most, this.access, this.request.v1 ? fitsV1 : undefined);
  }

  /** False, with nothing added, if there is no room for it. */
  private add(asked: Oid, found: Varbind | Exception): boolean {
    const { writer } = this;
    const before = writer.length;
    if (typeof found === 'string') writer.nested(Tag.Sequence, () => writer.oid(asked).octets([], Tag[found]));
    else writeVarbind(writer, found);
    if (writer.length > this.request.room) {
      writer.length = before;
      return false;
    }
    if (typeof found !== 'string') this.count++;
    return true;
  }

  private result(reached?: readonly Oid[]): Answer {
    return { status: 'noError', index: 0, varbinds: this.writer.bytes, count: this.count, reached };
  }
}
