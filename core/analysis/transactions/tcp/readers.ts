import { Dialect, wordAt } from '../service.ts';
import type { Dialogue, Reader } from './dialogue.ts';
import { DnsReader } from '../../../protocols/dns/reader.ts';
import { FtpReader } from '../../../protocols/ftp/reader.ts';
import { HttpReader, startsRequest } from '../../../protocols/http/reader.ts';
import { Pop3Reader } from '../../../protocols/pop3/reader.ts';
import { SmtpReader } from '../../../protocols/smtp/reader.ts';

/** The reader for a connection that is seen from its start, if its protocol has one. */
export function createReader(dialogue: Dialogue): Reader | undefined {
  switch (dialogue.service.dialect) {
    case Dialect.http:
      return new HttpReader(dialogue);
    case Dialect.smtp:
      return new SmtpReader(dialogue);
    case Dialect.pop3:
      return new Pop3Reader(dialogue);
    case Dialect.ftp:
      return new FtpReader(dialogue);
    case Dialect.dns:
      return new DnsReader(dialogue);
    default:
      return undefined;
  }
}

export const serverSpeaksFirst = (dialect: number): boolean =>
  dialect === Dialect.smtp || dialect === Dialect.pop3 || dialect === Dialect.ftp;

/** A reader that can start at this data of the client's. HTTP is recognized on any port. */
export function resumeReader(dialogue: Dialogue, bytes: Uint8Array, start: number, end: number): Reader | undefined {
  const { dialect, verbs } = dialogue.service;
  if (serverSpeaksFirst(dialect)) return verbs.has(wordAt(bytes, start, end)) ? createReader(dialogue) : undefined;
  if (dialect === Dialect.dns) {
    const wholeMessage = end - start > 2 && ((bytes[start] << 8) | bytes[start + 1]) === end - start - 2;
    return wholeMessage ? createReader(dialogue) : undefined;
  }
  return startsRequest(bytes, start, end) ? new HttpReader(dialogue) : undefined;
}
