import { viewOf } from '../../capture/packet.ts';
import type { Flow } from '../../decode/flows/flow.ts';
import { type Frame, IpProtocol } from '../../decode/frame.ts';
import { Match, NEEDS_MORE, Payload, type SiteReader } from '../../decode/readers/content.ts';
import type { Holdings } from '../../decode/stream/holdings.ts';
import { Mark } from '../../decode/stream/segment.ts';
import { LONGEST_OPENING } from '../../decode/stream/stream.ts';
import type { Names } from '../names/names.ts';
import { type Candidate, mayStart, OVER_TCP, OVER_UDP } from './candidates.ts';
import type { ConnectionRecord, Examiner } from './record.ts';
import { siteOf } from './site.ts';

/** Each way, for all signatures. */
const FIRST_PAYLOADS = 4;
/** Both ways together, for an upgrade or a name. */
const LATER_PAYLOADS = 32;
/** Requests that may fail to give a name, as when the capture starts in the middle of one. */
const SITE_TRIES = 4;

const payload = new Payload();

/** What a signature has said of the connection so far. */
interface Note {
  readonly index: number;
  scratch: number;
  saidMaybe: boolean;
  readonly next: Note | undefined;
}

/** Finds a connection's protocol and site in its first payloads, and then leaves it. */
export class Opening implements Examiner {
  private candidates: readonly Candidate[];
  private clientPayloads = 0;
  private serverPayloads = 0;
  private payloadsLeft = LATER_PAYLOADS;
  private notes: Note | undefined = undefined;

  private site: SiteReader | undefined = undefined;
  private triesLeft = 0;
  /** The roles are a guess, and the supposed server has started what may be a request. */
  private readsServer = false;
  private gathered: Uint8Array | undefined = undefined;
  private kept: unknown = undefined;
  private isCharged = false;

  constructor(
    private readonly record: ConnectionRecord,
    private readonly holdings: Holdings,
    private readonly names: Names,
  ) {
    this.candidates = record.ipProtocol === IpProtocol.tcp ? OVER_TCP : OVER_UDP;
  }

  examine(frame: Frame, flow: Flow): void {
    const { bytes, view } = frame.packet;
    if (frame.ipProtocol !== IpProtocol.tcp) {
      if (frame.payloadLength > 0 && !frame.corrupt)
        this.take(frame, flow, true, bytes, view, frame.payloadOffset, frame.payloadEnd, frame.payloadLength);
      return;
    }
    const { pieces, count, marks } = flow.segment;
    const hasWaited = count > 0 && ((marks & Mark.stalled) !== 0 || !pieces[0].isOwn);
    for (let i = 0; i < count && this.record.examiner === this; i++) {
      const { isOwn, bytes: own, start, end, length, sequence } = pieces[i];
      // Later data that has waited behind a gap is there only if another reader wanted it.
      if (hasWaited && !flow.stream(flow.fromClient === isOwn).isInOpening(sequence)) return this.abandon();
      this.take(frame, flow, isOwn, own, own === bytes ? view : viewOf(own), start, end, length);
    }
  }

  abandon(): void {
    this.letGo();
    this.record.examiner = undefined;
  }

  private take(
    frame: Frame,
    flow: Flow,
    isOwn: boolean,
    bytes: Uint8Array,
    view: DataView,
    start: number,
    end: number,
    length: number,
  ): void {
    const { record } = this;
    const fromClient = record.isFromClient(flow) === isOwn;
    const ordinal = fromClient ? this.clientPayloads++ : this.serverPayloads++;
    if (end > start) {
      aim(bytes, view, start, end, length);
      payload.isTcp = frame.ipProtocol === IpProtocol.tcp;
      payload.fromClient = fromClient;
      payload.clientPort = record.clientPort;
      payload.serverPort = record.serverPort;
      payload.ordinal = ordinal;
      if (record.content !== undefined || ordinal < FIRST_PAYLOADS) this.recognize(flow);
      if (this.site !== undefined && fromClient !== this.readsServer) this.readSite(this.site, frame, flow);
    }
    // Over UDP, the first answer to a hello is the nearest thing to TCP's handshake.
    const awaitsAnswer = record.siteSource === 'quic' && record.roundTrip === undefined;
    if (awaitsAnswer && !fromClient) record.roundTrip = Math.max(0, record.ageAt(frame));
    const isSettled = this.candidates.length === 0 && this.site === undefined && !(awaitsAnswer && fromClient);
    const isUnknown =
      record.content === undefined && Math.min(this.clientPayloads, this.serverPayloads) >= FIRST_PAYLOADS;
    if (isSettled || isUnknown || --this.payloadsLeft === 0) this.abandon();
  }

  private recognize(flow: Flow): void {
    const { candidates, record } = this;
    for (let i = 0; i < candidates.length; i++)
      if (this.matches(candidates[i])) return this.settle(candidates[i], flow);
    const isWholeStart =
      payload.isTcp && flow.stream(payload.fromClient).opened && payload.end - payload.start === payload.length;
    if (isWholeStart && payload.ordinal === 0 && flow.applicationStack.definition?.signature) record.beliesPort = true;
  }

  private matches({ index, test }: Candidate): boolean {
    let note = this.notes;
    while (note !== undefined && note.index !== index) note = note.next;
    if (note === undefined && !mayStart(index, payload.bytes[payload.start])) return false;
    payload.scratch = note === undefined ? 0 : note.scratch;
    const match = test(payload);
    if (match === Match.yes) return true;
    if (note === undefined && match === Match.no && payload.scratch === 0) return false;
    note ??= this.notes = { index, scratch: 0, saidMaybe: false, next: this.notes };
    note.scratch = payload.scratch;
    if (match === Match.no) return false;
    const isSecond = note.saidMaybe;
    note.saidMaybe = true;
    return isSecond;
  }

  private settle({ index, definition, site, isEncrypted, upgrades }: Candidate, flow: Flow): void {
    const { record } = this;
    const isFirst = record.content === undefined;
    // What turns to TLS is still the application that it was.
    if (isFirst || !isEncrypted) record.namesake = definition;
    record.content = definition;
    this.candidates = upgrades;
    this.payloadsLeft = LATER_PAYLOADS;
    // This payload may prepare an upgrade, as HTTP's status 101 does.
    for (let i = 0; i < upgrades.length; i++) if (!isFirst || upgrades[i].index > index) this.matches(upgrades[i]);
    if (site === undefined) return;
    this.letGo();
    this.site = site;
    this.triesLeft = SITE_TRIES;
    this.readsServer = !flow.rolesKnown && !payload.fromClient;
  }

  private readSite(reader: SiteReader, frame: Frame, flow: Flow): void {
    const { record, gathered } = this;
    const isWhole = payload.end - payload.start === payload.length;
    if (gathered !== undefined) {
      const joined = Buffer.concat([gathered, payload.bytes.subarray(payload.start, payload.end)]);
      aim(joined, viewOf(joined), 0, joined.length, gathered.length + payload.length);
    }
    payload.kept = this.kept;
    const name = reader.read(payload);
    if (name === NEEDS_MORE && (!payload.isTcp || (isWhole && payload.length < LONGEST_OPENING))) return this.keep();
    const { readsServer } = this;
    this.letGo();
    this.readsServer = false;
    if (typeof name !== 'string') {
      if (--this.triesLeft === 0) this.site = undefined;
      return;
    }
    this.site = undefined;
    if (readsServer) record.turn(flow);
    const site = siteOf(name);
    if (site === undefined) return;
    record.site = site;
    record.siteSource = reader.source;
    // A request, and a hello sent through a proxy, may name some other host than the one that it goes to.
    if (reader.source !== 'http' && record.namesake?.site?.source !== 'http')
      this.names.learnSite(frame, record.isFromClient(flow), site);
  }

  private keep(): void {
    this.kept = payload.kept;
    if (payload.isTcp) this.gathered = new Uint8Array(payload.bytes.subarray(payload.start, payload.end));
    if (!this.isCharged) this.holdings.charge(this, LONGEST_OPENING);
    this.isCharged = true;
  }

  private letGo(): void {
    if (this.isCharged) this.holdings.release(this);
    this.isCharged = false;
    this.gathered = this.kept = undefined;
  }
}

function aim(bytes: Uint8Array, view: DataView, start: number, end: number, length: number): void {
  if (payload.bytes !== bytes) payload.bytes = bytes;
  if (payload.view !== view) payload.view = view;
  payload.start = start;
  payload.end = end;
  payload.length = length;
}
