import type { Piece } from '../../../decode/stream/segment.ts';
import { PROTOCOLS } from '../../../protocols/index.ts';
import { PLAIN_LENGTH, TLS13_LENGTH } from '../../../protocols/tls/alert.ts';
import { ALERT, APPLICATION_DATA, FATAL, RECORD, startsRecord } from '../../../protocols/tls/message.ts';
import { Failure, Orientation, type Transaction, UNKNOWN } from '../transaction.ts';
import { QUIET_SECONDS, RESPONSE_TIMEOUT, type TimedDialogue } from './dialogue.ts';

const ON_ANY_PORT = PROTOCOLS.flatMap(({ reading }) => (reading?.onAnyPort ? [reading] : []));
const QUIET = QUIET_SECONDS * 1e6;
/** A message this short may be a goodbye, a keep-alive or the end of a handshake, which need no answer. */
const SLIGHT = 100;
/** An encrypted message this short, in the middle of a long response, is flow control. */
const FLOW_CONTROL = 56;
const LONG_RESPONSE = 16384;

const PLAIN_ALERT_LENGTH = RECORD.octets + PLAIN_LENGTH;
const TLS13_ALERT_LENGTH = RECORD.octets + TLS13_LENGTH;

const tlsRecordAt = (bytes: Uint8Array, start: number, end: number): number =>
  startsRecord(bytes, start, end) ? bytes[start] : 0;

const isAlert = (record: number, length: number): boolean =>
  record === ALERT || (record === APPLICATION_DATA && length === TLS13_ALERT_LENGTH);

/** Ends a turn that has had all the response that it will get. */
export function endTurn(dialogue: TimedDialogue, turn: Transaction): void {
  if (turn.answeredAt === UNKNOWN) turn.orientation = 0;
  dialogue.finish(turn);
}

/** Ends a turn without a response: a failure if one was due, else a one-way message. */
export function endUnanswered(dialogue: TimedDialogue, turn: Transaction, failure: number): void {
  const undelivered = dialogue.unacknowledged && failure === Failure.timeOut;
  const wasRequest = !dialogue.oneWay && (dialogue.turns <= 1 || turn.requestOctets > SLIGHT || turn.isHttp);
  if (!dialogue.tentative && (undelivered || wasRequest)) dialogue.finish(turn, failure);
  else endTurn(dialogue, turn);
}

/** Returns whether the client's data belongs to the turn in hand; if not, that turn is ended. */
function continuesTurn(dialogue: TimedDialogue, turn: Transaction, length: number): boolean {
  const paused = dialogue.now - turn.endedAt > QUIET;
  if (turn.answeredAt !== UNKNOWN) {
    if (dialogue.encrypted && length <= FLOW_CONTROL && turn.responseOctets >= LONG_RESPONSE && !paused) return true;
    dialogue.oneWay = false;
  } else if (paused && !dialogue.unacknowledged) {
    if (length <= SLIGHT && turn.requestOctets > SLIGHT) return true;
    dialogue.oneWay = true;
  } else if (!dialogue.tentative || length <= SLIGHT) {
    dialogue.sent(turn, length);
    if (dialogue.tentative) dialogue.wait(turn, QUIET_SECONDS);
    return true;
  }
  endTurn(dialogue, turn);
  return false;
}

function resumeReader(dialogue: TimedDialogue, { bytes, start, end }: Piece): void {
  const own = dialogue.service.reading;
  for (const reading of own === undefined ? ON_ANY_PORT : [own]) {
    if (!reading.resumesAt(bytes, start, end)) continue;
    dialogue.reading = reading;
    dialogue.reader = reading.create(dialogue);
    return;
  }
}

/** Takes the piece, unless a reader can start at it. */
export function clientSpeaks(dialogue: TimedDialogue, piece: Piece): void {
  const { bytes, start, end, length } = piece;
  const record = tlsRecordAt(bytes, start, end);
  if (record !== 0) dialogue.encrypted = true;
  if (isAlert(record, length)) return;
  const previous = dialogue.first;
  const followsPush = previous?.orientation === 0 && dialogue.turns > 0;
  if (previous !== undefined && continuesTurn(dialogue, previous, length)) return;
  if (!dialogue.encrypted) resumeReader(dialogue, piece);
  if (dialogue.reader !== undefined) return;

  const turn = dialogue.begin();
  if (turn === undefined) return;
  dialogue.sent(turn, length);
  dialogue.tentative = length <= SLIGHT && dialogue.turns > 0 && (dialogue.encrypted || followsPush);
  if (dialogue.tentative) dialogue.wait(turn, QUIET_SECONDS);
  dialogue.turns++;
}

export function serverSpeaks(dialogue: TimedDialogue, { bytes, start, end, length }: Piece): void {
  let turn = dialogue.first;
  const record = length <= SLIGHT ? tlsRecordAt(bytes, start, end) : 0;
  if (isAlert(record, length)) {
    const fatal = length === PLAIN_ALERT_LENGTH && end - start === length && bytes[start + RECORD.octets] === FATAL;
    if (!fatal || turn === undefined) return;
    dialogue.received(turn, length);
    turn.replyCode = bytes[start + RECORD.octets + 1];
    return dialogue.finish(turn, Failure.errorReply);
  }
  if (turn !== undefined && turn.answeredAt === UNKNOWN) {
    if (dialogue.answerable === undefined) return;
    if (turn.isHttp) dialogue.reading?.peek?.(dialogue, turn, bytes, start, end);
  } else if (turn === undefined || dialogue.now - turn.endedAt > QUIET) {
    if (turn !== undefined) endTurn(dialogue, turn);
    turn = dialogue.begin();
    if (turn === undefined) return;
    turn.orientation = 0;
  }
  dialogue.received(turn, length, QUIET_SECONDS);
}

/** A connection that exists to move one file: all its data, whichever way it goes, is one transaction. */
export function transfer(dialogue: TimedDialogue, fromClient: boolean, length: number): void {
  const whole = dialogue.first ?? dialogue.begin();
  if (whole === undefined) return;
  whole.orientation = Orientation.throughput;
  if (fromClient) dialogue.sent(whole, length);
  else dialogue.received(whole, length, RESPONSE_TIMEOUT);
}
