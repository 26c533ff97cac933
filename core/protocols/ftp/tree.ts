import { field, fields } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { octets } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { textOf } from '../../decode/fields/spelling.ts';
import { previewParts, unreadText } from '../common/lines.ts';
import { readLines, withinLine } from '../common/payload.ts';
import { dataEndIn } from './data-connection.ts';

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

function noteDataPort(cursor: Cursor, text: string): void {
  const { port, address: named } = dataEndIn(text) ?? {};
  if (port === undefined) return;
  const isActive = cursor.fromClient;
  const { bytes, at, size } = cursor.ends;
  if (named) cursor.note(FTP[isActive ? 'active.cip' : 'passive.ip'], named);
  cursor.note(FTP[named ? (isActive ? 'active.port' : 'passive.port') : isActive ? 'eprt.port' : 'epsv.port'], port);
  cursor.recall((memory) => {
    memory.expect(named ?? bytes.subarray(at, at + size), port, 'ftp-data');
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
