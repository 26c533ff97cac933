import type { Oid } from '../../mibs/module.ts';
import { compareOids, startsWith } from '../rmon/mib/oid.ts';
import type { Registry } from '../rmon/mib/registry.ts';
import { Tag } from './ber.ts';
import { answer, type Answer, type Request } from './operations.ts';

/** A request of a walk, and the names at which its answer ended. */
export interface Step {
  readonly request: Request;
  readonly reached: readonly Oid[];
}

const NOTHING = new Uint8Array();

/** The answer to a walk's next request. It holds only until the event loop gets a turn, or another request is answered. */
export class Foreseen {
  wasAsked = false;

  private constructor(
    private readonly expected: Request,
    private readonly answered: Answer,
  ) {}

  /** Only within the columns of tables: the scalars include the agent's own counters, which the request will change. */
  static after({ request: { pdu, v1, access, room }, reached }: Step, registry: Registry): Foreseen | undefined {
    const columns = reached.map((oid, i) => {
      const served = registry.objectAt(oid);
      return served?.table && startsWith(pdu.varbinds[i].oid, served.object.oid) ? served.object.oid : undefined;
    });
    if (columns.includes(undefined)) return undefined;
    const { type, nonRepeaters, maxRepetitions } = pdu;
    const varbinds = reached.map((oid) => ({ oid, tag: Tag.Null, contents: NOTHING }));
    const next = { type, id: 0, nonRepeaters, maxRepetitions, varbinds, encodedVarbinds: NOTHING };
    const expected = { pdu: next, v1, access, room };
    const answered = answer(registry, expected);
    const staysInside = answered.reached?.every((oid, i) => startsWith(oid, columns[i] ?? []));
    return staysInside ? new Foreseen(expected, answered) : undefined;
  }

  /** Undefined unless the request, with its rights and room, is the one that was foreseen. */
  answerTo({ pdu, v1, access, room }: Request): Answer | undefined {
    const { expected } = this;
    const { type, nonRepeaters, maxRepetitions, varbinds } = expected.pdu;
    this.wasAsked =
      access === expected.access &&
      v1 === expected.v1 &&
      room === expected.room &&
      pdu.type === type &&
      pdu.nonRepeaters === nonRepeaters &&
      pdu.maxRepetitions === maxRepetitions &&
      pdu.varbinds.length === varbinds.length &&
      varbinds.every(({ oid }, i) => compareOids(oid, pdu.varbinds[i].oid) === 0);
    return this.wasAsked ? this.answered : undefined;
  }
}
