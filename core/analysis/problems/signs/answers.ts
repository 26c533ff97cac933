import { printable } from '../../../base/text/printable.ts';
import { IpProtocol } from '../../../decode/frame.ts';
import { DNS } from '../../../protocols/dns/index.ts';
import { spelling, spellName } from '../../../protocols/dns/message.ts';
import { Failure, Orientation, type Transaction, UNKNOWN } from '../../transactions/transaction.ts';
import { Counted, Notes } from '../notes.ts';
import type { Sign, Symptom } from '../symptom.ts';
import { keyOf } from '../tallies.ts';
import { FAILURE_SECONDS } from './openings.ts';

/** In seconds. */
const SLOW_ANSWER = 0.5;
/** A request that is held this long was most likely meant to be: a long poll. */
const LONG_POLL = 20;
/** After which a resolver asks elsewhere, and a person gives up. */
const DNS_PATIENCE = 2;
const PATIENCE = 10;
const FIRST_SERVER_ERROR = 500;
/** Their turns wait for a person, or for news. */
const UNHURRIED = /^(ssh|telnet|rdp|vnc|irc|xmpp|mqtt|amqp|bgp|apple-push|google-push)/;

function subjectOf({ subject, subjectLength, service }: Transaction): string {
  if (subject === undefined || subjectLength === 0) return '';
  const text =
    service.definition === DNS
      ? spelling.subarray(0, Math.max(0, spellName(subject, 0, 0, subjectLength)))
      : subject.subarray(0, subjectLength);
  // A query may hold a secret, and findings end up in tickets.
  return printable(Buffer.from(text).toString().split('?')[0]);
}

/** A symptom that still lacks its server's name. It is plain data, since the names may be on another thread. */
export interface Verdict {
  /** The ifIndex of the data source. */
  readonly source: number;
  readonly clientPort: number;
  readonly symptom: Symptom;
}

/** Judges each transaction of one data source as it ends. */
export class Answers {
  readonly notes: Notes;
  private clientPort = 0;

  constructor(source: number, name: string, pass: (verdict: Verdict) => void) {
    this.notes = new Notes(name, undefined, (symptom) => pass({ source, clientPort: this.clientPort, symptom }));
  }

  finished(transaction: Transaction): void {
    if (transaction.orientation !== Orientation.transaction || transaction.requestOctets === 0) return;
    const isDns = transaction.service.definition === DNS;
    if (!isDns && transaction.ipProtocol !== IpProtocol.tcp) return;
    this.count(transaction);
    if (isDns) this.judgeLookUp(transaction);
    else if (transaction.failure !== Failure.none) this.judgeFailure(transaction);
    else if (transaction.duration >= SLOW_ANSWER * 1e6) this.judgeTime(transaction);
  }

  /** The input has ended before its answer came. */
  abandoned(transaction: Transaction, now: number): void {
    const { answeredAt, requestOctets, service, startedAt, isHttp } = transaction;
    const isDns = service.definition === DNS;
    const patience = isDns ? DNS_PATIENCE : PATIENCE;
    if (answeredAt !== UNKNOWN || requestOctets === 0 || !(isDns || isHttp)) return;
    if (now - startedAt / 1000 < 1000 * patience) return;
    this.count(transaction);
    this.note(isDns ? 'dns-silent' : 'no-answer', transaction, patience);
  }

  private count({ addresses, serverPort }: Transaction): void {
    this.notes.tallies.add(keyOf(addresses, 0, Counted.answers + serverPort), 1);
  }

  private judgeLookUp(transaction: Transaction): void {
    const { failure, replyCode, duration } = transaction;
    if (failure === Failure.errorReply)
      this.note('dns-error', transaction, FAILURE_SECONDS, DNS.exchange?.codes?.[replyCode] ?? `error ${replyCode}`);
    else if (failure === Failure.unreachable) this.note('dns-error', transaction, FAILURE_SECONDS, 'ICMP unreachable');
    else if (failure === Failure.timeOut) this.note('dns-silent', transaction, DNS_PATIENCE);
    else if (failure === Failure.none && duration >= SLOW_ANSWER * 1e6)
      this.note('dns-slow', transaction, duration / 1e6);
  }

  private judgeFailure(transaction: Transaction): void {
    const { failure, isHttp, replyCode, answeredAt, service } = transaction;
    if (isHttp && replyCode >= FIRST_SERVER_ERROR)
      this.note('http-error', transaction, FAILURE_SECONDS, String(replyCode));
    else if (failure === Failure.reset && transaction.isCutByServer)
      this.note('reset', transaction, FAILURE_SECONDS, answeredAt === UNKNOWN ? 'before' : 'during');
    // Only a protocol that is read is known to owe an answer.
    else if (failure === Failure.timeOut && answeredAt === UNKNOWN && (isHttp || service.reading))
      this.note('no-answer', transaction, PATIENCE);
  }

  private judgeTime(transaction: Transaction): void {
    const { serverTime, serverPauses, roundTrip, isHttp, isLarge, service } = transaction;
    // A server may pace a stream, and without a reader a pause may as well lie between two messages.
    const pausesCount = (isHttp || service.reading !== undefined) && !isLarge;
    const seconds = (serverTime - (pausesCount ? 0 : serverPauses)) / 1e6;
    if (seconds < SLOW_ANSWER || seconds >= LONG_POLL || seconds < (2 * roundTrip) / 1e6) return;
    if (transaction.retransmissions > 0 && !isHttp) return;
    const port = service.definition?.ports?.find(([, , number]) => number === transaction.serverPort);
    if (!UNHURRIED.test(port?.[0] ?? service.definition?.name ?? ''))
      this.note('slow-answer', transaction, seconds, '', roundTrip / 1e6);
  }

  private note(sign: Sign, transaction: Transaction, seconds: number, detail = '', value = 0): void {
    const { notes } = this;
    const { startedAt, endedAt, requestedAt, answeredAt, serverPort } = transaction;
    const end = (answeredAt === UNKNOWN && sign !== 'reset' ? requestedAt : endedAt) / 1000;
    const example = subjectOf(transaction);
    this.clientPort = transaction.clientPort;
    notes.note(sign, startedAt / 1000, end, notes.endsAt(transaction, 0, serverPort), {
      detail,
      example,
      seconds,
      value,
    });
    notes.suspect('answers', transaction, 0, serverPort, endedAt / 1000);
  }
}
