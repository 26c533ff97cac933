import { Failure, Orientation, type Transaction, UNKNOWN } from '../transaction.ts';
import { type Dialogue, QUIET_SECONDS, RESPONSE_TIMEOUT } from './dialogue.ts';
import { peekAtStatus } from '../../../protocols/http/reader.ts';
import { resumeReader } from './readers.ts';

const QUIET = QUIET_SECONDS * 1e6;
/** A message this short may be a goodbye, a keep-alive or the end of a handshake, which need no answer. */
const SLIGHT = 100;
/** An encrypted message this short, in the middle of a long response, is flow control. */
const FLOW_CONTROL = 56;
const LONG_RESPONSE = 16384;

const TlsRecord = { changeCipherSpec: 20, alert: 21, data: 23 } as const;
const PLAIN_ALERT_LENGTH = 7;
const TLS13_ALERT_LENGTH = 24;
const FATAL = 2;

function tlsRecordAt(bytes: Uint8Array, start: number, end: number): number {
  if (end - start < 5 || bytes[start + 1] !== 3 || bytes[start + 2] > 4) return 0;
  const type = bytes[start];
  return type >= TlsRecord.changeCipherSpec && type <= TlsRecord.data ? type : 0;
}

const isAlert = (record: number, length: number): boolean =>
  record === TlsRecord.alert || (record === TlsRecord.data && length === TLS13_ALERT_LENGTH);

/** Ends a turn that has had all the response that it will get. */
export function endTurn(dialogue: Dialogue, turn: Transaction): void {
  if (turn.answeredAt === UNKNOWN) turn.orientation = 0;
  dialogue.finish(turn);
}

/** Ends a turn without a response: a failure if one was due, else a one-way message. */
export function endUnanswered(dialogue: Dialogue, turn: Transaction, failure: number): void {
  const undelivered = dialogue.unacknowledged && failure === Failure.timeOut;
  const wasRequest = !dialogue.oneWay && (dialogue.turns <= 1 || turn.requestOctets > SLIGHT || turn.isHttp);
  if (!dialogue.tentative && (undelivered || wasRequest)) dialogue.finish(turn, failure);
  else endTurn(dialogue, turn);
}

/** Returns whether the client's data belongs to the turn in hand; if not, that turn is ended. */
function continuesTurn(dialogue: Dialogue, turn: Transaction, length: number): boolean {
  const paused = dialogue.context.ledger.now - turn.endedAt > QUIET;
  if (turn.answeredAt !== UNKNOWN) {
    if (dialogue.encrypted && length <= FLOW_CONTROL && turn.responseOctets >= LONG_RESPONSE && !paused) return true;
    dialogue.oneWay = false;
  } else if (paused && !dialogue.unacknowledged) {
    if (length <= SLIGHT && turn.requestOctets > SLIGHT) return true;
    dialogue.oneWay = true;
  } else if (!dialogue.tentative || length <= SLIGHT) {
    dialogue.sent(turn, length);
    if (dialogue.tentative) dialogue.context.ledger.wait(turn, QUIET_SECONDS);
    return true;
  }
  endTurn(dialogue, turn);
  return false;
}

/** `bytes[start .. end)` is the captured part of `length` octets. Returns false if a reader is to take them instead. */
export function clientSpeaks(
  dialogue: Dialogue,
  bytes: Uint8Array,
  start: number,
  end: number,
  length: number,
): boolean {
  const record = tlsRecordAt(bytes, start, end);
  if (record !== 0) dialogue.encrypted = true;
  if (isAlert(record, length)) return true;
  const previous = dialogue.first;
  const followsPush = previous?.orientation === 0 && dialogue.turns > 0;
  if (previous !== undefined && continuesTurn(dialogue, previous, length)) return true;
  if (!dialogue.encrypted) dialogue.reader = resumeReader(dialogue, bytes, start, end);
  if (dialogue.reader !== undefined) return false;

  const turn = dialogue.begin();
  if (turn === undefined) return true;
  dialogue.sent(turn, length);
  dialogue.tentative = length <= SLIGHT && dialogue.turns > 0 && (dialogue.encrypted || followsPush);
  if (dialogue.tentative) dialogue.context.ledger.wait(turn, QUIET_SECONDS);
  dialogue.turns++;
  return true;
}

export function serverSpeaks(dialogue: Dialogue, bytes: Uint8Array, start: number, end: number, length: number): void {
  let turn = dialogue.first;
  const record = length <= SLIGHT ? tlsRecordAt(bytes, start, end) : 0;
  if (isAlert(record, length)) {
    const fatal = length === PLAIN_ALERT_LENGTH && end - start === length && bytes[start + 5] === FATAL;
    if (!fatal || turn === undefined) return;
    dialogue.received(turn, length);
    turn.replyCode = bytes[start + 6];
    return dialogue.finish(turn, Failure.errorReply);
  }
  if (turn !== undefined && turn.answeredAt === UNKNOWN) {
    if (dialogue.answerable === undefined) return;
    if (turn.isHttp) peekAtStatus(dialogue, turn, bytes, start, end);
  } else if (turn === undefined || dialogue.context.ledger.now - turn.endedAt > QUIET) {
    if (turn !== undefined) endTurn(dialogue, turn);
    turn = dialogue.begin();
    if (turn === undefined) return;
    turn.orientation = 0;
  }
  dialogue.received(turn, length, QUIET_SECONDS);
}

/** A connection that exists to move one file: all its data, whichever way it goes, is one transaction. */
export function transfer(dialogue: Dialogue, fromClient: boolean, length: number): void {
  const whole = dialogue.first ?? dialogue.begin();
  if (whole === undefined) return;
  whole.orientation = Orientation.throughput;
  if (fromClient) dialogue.sent(whole, length);
  else dialogue.received(whole, length, RESPONSE_TIMEOUT);
}
