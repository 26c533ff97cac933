import type { Registry } from '../rmon/mib/registry.ts';
import type { Varbind } from '../rmon/mib/values.ts';
import { Signal } from '../base/signal.ts';
import { BerError, BerReader, Tag } from './ber.ts';
import type { CounterName, Counters } from './objects.ts';
import type { Engine } from './engine.ts';
import { Foreseen, type Step } from './foresight.ts';
import * as message from './message.ts';
import { isRequest, type Pdu, PduType, Version } from './message.ts';
import { answer, type Request, Status, type StatusName } from './operations.ts';
import type { Community, Credentials, User } from './settings.ts';
import * as usm from './usm.ts';
import { encodeVarbinds } from './varbinds.ts';

/** Of SNMP-TARGET-MIB, which is not served. */
const SNMP_UNKNOWN_CONTEXTS = [1, 3, 6, 1, 6, 3, 12, 1, 5, 0];

const ACCESS = { read: 'read-only', write: 'read-write' } as const;

const COUNTED_PDUS: Readonly<Record<number, CounterName | undefined>> = {
  [PduType.get]: 'snmpInGetRequests',
  [PduType.getNext]: 'snmpInGetNexts',
  [PduType.set]: 'snmpInSetRequests',
  [PduType.response]: 'snmpInGetResponses',
  [PduType.trapV1]: 'snmpInTraps',
  [PduType.trap]: 'snmpInTraps',
};

const COUNTED_ERRORS: Partial<Record<StatusName, CounterName>> = {
  tooBig: 'snmpOutTooBigs',
  noSuchName: 'snmpOutNoSuchNames',
  badValue: 'snmpOutBadValues',
  genErr: 'snmpOutGenErrs',
};

/** A request that was answered, or refused for its credentials. */
export interface Visit {
  readonly address: string;
  readonly version: keyof typeof Version;
  /** A known SNMPv3 user. Communities are secrets, and stay out of this. */
  readonly user?: string;
  /** A `stranger` has no valid credential; `refused` is a valid one that doesn't allow the request. */
  readonly outcome: 'read' | 'write' | 'refused' | 'stranger';
}

type Visitor = Omit<Visit, 'outcome'>;

/** Takes as long whichever octets differ. */
function sameSecret(given: Uint8Array, known: Uint8Array): boolean {
  let difference = given.length ^ known.length;
  for (let i = 0; i < given.length && i < known.length; i++) difference |= given[i] ^ known[i];
  return difference === 0;
}

/** Turns a datagram into its answer, for all three versions. It knows nothing of sockets. */
export class Agent {
  credentials: Credentials = { communities: [], users: [] };
  readonly visited = new Signal<[visit: Visit]>();
  /** A request ran into a defect, or a SET could not be saved. The agent carries on. */
  readonly failed = new Signal<[fault: unknown]>();
  private unknownContexts = 0;
  private readonly communityNames = new WeakMap<Community, Uint8Array>();
  /** The last datagram, if it may be part of a walk. */
  private step: Step | undefined;
  private foreseen: Foreseen | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly counters: Counters,
    private readonly registry: () => Registry,
  ) {}

  get isWalked(): boolean {
    return this.step !== undefined;
  }

  /** The answer to the request that would go on from the last. Nothing is counted until that comes. */
  foresee(): Foreseen | undefined {
    return this.step && Foreseen.after(this.step, this.registry());
  }

  /** Undefined for silence. Never throws. A foreseen request is checked like any other, and only spared its reads. */
  respond(datagram: Uint8Array, address: string, foreseen?: Foreseen): Buffer | undefined {
    this.step = undefined;
    this.foreseen = foreseen;
    this.counters.add('snmpInPkts');
    try {
      const response = this.dispatch(datagram, address);
      if (response) this.counters.add('snmpOutPkts');
      return response;
    } catch (error) {
      if (error instanceof BerError) this.counters.add('snmpInASNParseErrs');
      else this.failed.emit(error);
      return undefined;
    }
  }

  /**
   * The credential that a datagram proves, without acting on it or counting it. SNMPv3's two opening steps prove
   * nothing, yet every user needs them, so each stands as a credential of its own.
   */
  credentialOf(datagram: Uint8Array): Community | User | 'discovery' | 'timing' | undefined {
    // An exception costs more than all the rest, and a flood of noise would raise one each.
    if (datagram[0] !== Tag.Sequence) return undefined;
    try {
      const body = new BerReader(datagram).enter();
      if (body.integer() !== Version.v3) return this.communityNamed(body.octets());
      const received = usm.readV3Message(body);
      if (typeof received === 'string') return undefined;
      const user = this.userNamed(received.userName);
      const refusal = usm.refusalOf(received, datagram, user, this.engine);
      if (refusal === 'usmStatsUnknownEngineIDs') return 'discovery';
      if (refusal === 'usmStatsNotInTimeWindows') return 'timing';
      return refusal || received.level === usm.Level.noAuth ? undefined : user;
    } catch {
      return undefined;
    }
  }

  private dispatch(datagram: Uint8Array, address: string): Buffer | undefined {
    const body = new BerReader(datagram).enter();
    const version = body.integer();
    if (version === Version.v3) return this.respondToUser(body, datagram, address);
    if (version === Version.v1 || version === Version.v2c) return this.respondToCommunity(body, version, address);
    return this.drop('snmpInBadVersions');
  }

  private respondToCommunity(body: BerReader, version: number, address: string): Buffer | undefined {
    const name = body.octets();
    const pdu = message.readPdu(body);
    const v1 = version === Version.v1;
    if (v1 && pdu.type >= PduType.getBulk) throw new BerError('not a PDU of SNMPv1');
    const visitor = { address, version: v1 ? 'v1' : 'v2c' } as const;
    const community = this.communityNamed(name);
    if (!community) {
      this.visited.emit({ ...visitor, outcome: 'stranger' });
      return this.drop('snmpInBadCommunityNames');
    }
    if (!this.accepts(pdu)) return undefined;
    if (pdu.type === PduType.set && community.access !== 'write') this.counters.add('snmpInBadCommunityUses');
    const room = message.MAX_MESSAGE_SIZE - message.COMMUNITY_OVERHEAD - name.length - message.PDU_OVERHEAD;
    const response = this.run({ pdu, v1, access: ACCESS[community.access], room }, visitor);
    const encoded = message.encodeCommunityMessage(version, name, response);
    return encoded.length <= message.MAX_MESSAGE_SIZE ? encoded : this.drop('snmpSilentDrops');
  }

  /** Of a name that is given for both reading and writing, the writing counts. */
  private communityNamed(name: Uint8Array): Community | undefined {
    let match: Community | undefined;
    for (const known of this.credentials.communities) {
      const knownName = this.communityNames.get(known) ?? Buffer.from(known.name);
      this.communityNames.set(known, knownName);
      if (sameSecret(name, knownName) && (!match || known.access === 'write')) match = known;
    }
    return match;
  }

  private userNamed(name: Uint8Array): User | undefined {
    return this.credentials.users.find((known) => Buffer.from(known.name).equals(name));
  }

  private respondToUser(body: BerReader, datagram: Uint8Array, address: string): Buffer | undefined {
    const received = usm.readV3Message(body);
    if (typeof received === 'string') return this.drop(received);
    const user = this.userNamed(received.userName);
    const visitor = { address, version: 'v3', user: user?.name } as const;
    const envelope = { ...received, user };
    const scoped = usm.openV3Message(received, datagram, user, this.engine);
    if (typeof scoped === 'string') {
      this.counters.add(scoped);
      // These two are how a manager finds out who and when we are. It must be able to trust the second.
      const timing = scoped === 'usmStatsNotInTimeWindows';
      if (!timing && scoped !== 'usmStatsUnknownEngineIDs') this.visited.emit({ ...visitor, outcome: 'stranger' });
      const level = timing ? usm.Level.auth : usm.Level.noAuth;
      return this.report({ ...envelope, level }, received.data.plain?.pdu, this.counters.varbind(scoped));
    }
    const { pdu, contextEngineId, contextName } = scoped;
    const foreign = contextEngineId.length > 0 && !this.engine.id.equals(contextEngineId);
    if (foreign) this.counters.add('snmpUnknownPDUHandlers');
    if (foreign || !this.accepts(pdu))
      return this.report(envelope, pdu, this.counters.varbind('snmpUnknownPDUHandlers'));
    if (contextName.length > 0) {
      const value = ++this.unknownContexts >>> 0;
      return this.report(envelope, pdu, { oid: SNMP_UNKNOWN_CONTEXTS, type: 'Counter32', value });
    }
    const access = user && received.level === usm.levelOf(user) ? ACCESS[user.access] : 'none';
    const room = received.maxSize - usm.v3Overhead(envelope, this.engine) - message.PDU_OVERHEAD;
    return usm.sealV3Message(envelope, this.run({ pdu, v1: false, access, room }, visitor), this.engine);
  }

  /** Only what expects an answer gets a report, or two engines could report to each other for ever. */
  private report(cause: usm.V3Message, pdu: Pdu | undefined, counter: Varbind): Buffer | undefined {
    if (!(pdu ? isRequest(pdu) || pdu.type === PduType.inform : cause.reportable)) return undefined;
    const report = message.encodePdu(PduType.report, pdu?.id ?? 0, encodeVarbinds([counter]));
    return usm.sealV3Message(cause, report, this.engine);
  }

  private accepts(pdu: Pdu): boolean {
    const counter = COUNTED_PDUS[pdu.type];
    if (counter) this.counters.add(counter);
    if (!isRequest(pdu)) this.counters.add('snmpUnknownPDUHandlers');
    return isRequest(pdu);
  }

  private run(request: Request, { address, version, user }: Visitor): Buffer {
    const { status, index, varbinds, count, reached, fault } =
      this.foreseen?.answerTo(request) ?? answer(this.registry(), request);
    this.step = reached?.length ? { request, reached } : undefined;
    const writes = request.pdu.type === PduType.set;
    const counter = COUNTED_ERRORS[status];
    if (counter) this.counters.add(counter);
    this.counters.add(writes ? 'snmpInTotalSetVars' : 'snmpInTotalReqVars', count);
    this.counters.add('snmpOutGetResponses');
    if (fault !== undefined) this.failed.emit(fault);
    const allowed = writes ? request.access === 'read-write' : request.access !== 'none';
    this.visited.emit({ address, version, user, outcome: !allowed ? 'refused' : writes ? 'write' : 'read' });
    return message.encodePdu(PduType.response, request.pdu.id, varbinds, Status[status], index);
  }

  private drop(counter: CounterName): undefined {
    this.counters.add(counter);
    return undefined;
  }
}
