import { field, fields } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { octets } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { textOf } from '../../decode/fields/spelling.ts';
import { previewParts, unreadText } from '../lines.ts';
import { readLines, withinLine } from '../payload.ts';

const FTP = fields('ftp', {
  request: field.flag('Is a request'),
  response: field.flag('Is a response'),
  'request.command': field.text('Command'),
  'request.arg': field.text('Argument'),
  'response.code': field.number('Code'),
  'response.arg': field.text('Text'),
  'passive.ip': field.ipv4('Address for the data'),
  'passive.port': field.number('Port for the data'),
  'active.cip': field.ipv4('Address for the data'),
  'active.port': field.number('Port for the data'),
  'epsv.port': field.number('Port for the data'),
  'eprt.port': field.number('Port for the data'),
});

/** RFC 959's PORT and PASV, and RFC 2428's EPRT and EPSV. Those leave the address to be the sender's. */
function noteDataPort(cursor: Cursor, text: string): void {
  const isActive = cursor.fromClient;
  const numbers = /^(?:PORT |227 \D*)((?:\d{1,3},){5}\d{1,3})/i.exec(text)?.[1].split(',').map(Number);
  const port = numbers ? 256 * numbers[4] + numbers[5] : Number(/^(?:EPRT |229 ).*\|(\d{1,5})\|/i.exec(text)?.[1] ?? 0);
  if (port === 0) return;
  const { bytes, at, size } = cursor.ends;
  const address = numbers ? Uint8Array.from(numbers.slice(0, 4)) : bytes.subarray(at, at + size);
  if (numbers) cursor.note(FTP[isActive ? 'active.cip' : 'passive.ip'], address);
  cursor.note(FTP[numbers ? (isActive ? 'active.port' : 'passive.port') : isActive ? 'eprt.port' : 'epsv.port'], port);
  cursor.recall((memory) => {
    memory.expect(address, port, 'ftp-data');
    return [];
  });
}

export const ftp = tree({
  name: 'ftp',
  column: 'FTP',
  title: 'File Transfer Protocol',
  yields: ['ftp-data'],
  dissect(cursor, line) {
    const { fromClient } = cursor;
    cursor.note(FTP.request, Number(fromClient));
    cursor.note(FTP.response, Number(!fromClient));
    withinLine(cursor, () => {
      const text = unreadText(cursor);
      if (cursor.isShown) summarize(cursor, line, textOf(cursor.rest));
      if (/^[45]\d\d/.test(text)) line.tone = 'problem';
      const parts = fromClient
        ? previewParts(cursor, /^([^ ]*) *(.*)/ds, FTP['request.command'], FTP['request.arg'])
        : previewParts(cursor, /^(\d{3})[ -]?(.*)/ds, FTP['response.code'], FTP['response.arg']);
      if (parts) cursor.pass(cursor.remaining);
      else cursor.read(FTP['response.arg'], cursor.remaining);
      noteDataPort(cursor, text);
    });
    readLines(cursor);
  },
});

export const ftpData = tree({
  name: 'ftp-data',
  column: 'FTP-DATA',
  title: 'FTP data',
  dissect(cursor, line) {
    summarize(cursor, line, `File data, ${octets(cursor.remaining)}`);
    cursor.opaque(cursor.remaining, 'Data');
  },
});
