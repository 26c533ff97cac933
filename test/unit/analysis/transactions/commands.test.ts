import { describe, expect, it } from 'vitest';
import { tlsRecord, TlsContent } from '../../../../core/sample/wire/tls.ts';
import { Orientation } from '../../../../core/analysis/transactions/transaction.ts';
import { inOrder, Script } from '../../../support/exchanges.ts';
import { dnsQuery, dnsResponse, bytes, DnsCode, host, host6, sized, zeros } from '../../../support/frames.ts';
import { brief, briefs, milliseconds, track } from '../../../support/transactions.ts';

/** Each pair is a request and, a tenth of a second later, its reply. Pairs start a second apart. */
function converse(script: Script, ...pairs: [request: string, reply: string][]): Script {
  for (const [i, [request, reply]] of pairs.entries())
    script.client(i + 1, `${request}\r\n`).server(i + 1.1, `${reply}\r\n`);
  return script;
}

describe('SMTP', () => {
  const greeted = () => new Script(25).open().server(0.1, '220-mail\r\n220 ready\r\n');

  it('has a transaction per command, and DATA lasts until the message is accepted', () => {
    const script = converse(greeted(), ['ehlo a', '250-mail\r\n250 PIPELINING'], ['DATA', '354 go on']);
    script.client(2.2, 'Subject: x\r\n\r\nQUIT\r\n..\r\n').client(2.3, '.\r\n').server(2.8, '250 queued\r\n');
    const all = track(script);
    expect(all.map(brief)).toEqual(['smtp EHLO 100 ms OK', 'smtp DATA 800 ms OK']);
    expect(milliseconds(all[1].responseDelay)).toBe(500);
  });

  it('matches pipelined commands, and fails those with a 4xx or 5xx reply', () => {
    const script = greeted().client(1, 'MAIL FROM:<a@b>\r\nRCPT TO:<c@d>\r\nRC').client(1.05, 'PT TO:<e@f>\r\n');
    expect(briefs(script.server(1.1, '250 ok\r\n550 no').server(1.2, '\r\n451 later\r\n'))).toEqual([
      'smtp MAIL 100 ms OK',
      'smtp RCPT 200 ms Error reply',
      'smtp RCPT 200 ms Error reply',
    ]);
  });

  it("takes neither BDAT's octets nor the answer to a challenge for a command", () => {
    const script = converse(
      greeted(),
      ['BDAT 12 LAST\r\nQUIT\r\nQUIT', '250 ok'],
      ['AUTH LOGIN', '334 x'],
      ['QUIT', '535 no'],
    );
    expect(briefs(script)).toEqual(['smtp 100 ms OK', 'smtp 100 ms OK', 'smtp 100 ms Error reply']);
  });

  it('goes on by turns after STARTTLS', () => {
    const record = tlsRecord(TlsContent.handshake, zeros(200));
    const script = converse(greeted(), ['STARTTLS', '220 go']).client(2, record).server(2.3, record);
    expect(briefs(script)).toEqual(['smtp 100 ms OK', 'smtp 300 ms OK']);
  });

  it('fails when the greeting turns the client away or never comes', () => {
    expect(briefs(new Script(25).open().server(0.2, '554 go away\r\n'))).toEqual(['smtp 200 ms Error reply']);
    expect(briefs(new Script(25).open())).toEqual(['smtp 120010 ms Timed out']);
  });

  it('finds its place in the middle of a message', () => {
    const script = new Script(25).client(0, 'the end\r\n.\r\n').server(0.2, '250 ok\r\n');
    expect(briefs(converse(script, ['RSET', '250 ok'], ['VRFY a', '502 no']))).toEqual([
      'smtp 200 ms OK',
      'smtp RSET 100 ms OK',
      'smtp VRFY 100 ms Error reply',
    ]);
  });
});

describe('POP3', () => {
  const greeted = () => new Script(110, { client: host6(1), server: host6(2) }).open().server(0.1, '+OK hello\r\n');

  it('waits for the dot only where a list follows', () => {
    const script = converse(greeted(), ['LIST 1', '+OK 1 20'], ['RETR 9', '-ERR no such'], ['LIST', '+OK\r\n1 20']);
    script.server(3.4, '.\r\n').client(4, 'RETR 1\r\nDELE 1\r\n').server(4.1, '+OK\r\n-ERR in the text\r\n..\r\n');
    expect(briefs(script.server(4.5, '.\r\n+OK gone\r\n'))).toEqual([
      'pop3 LIST 100 ms OK',
      'pop3 RETR 100 ms Error reply',
      'pop3 LIST 400 ms OK',
      'pop3 RETR 500 ms OK',
      'pop3 DELE 500 ms OK',
    ]);
  });

  it('counts a repeated command once', () => {
    const script = greeted();
    const stat = script.tcp.send('client', 'STAT\r\n');
    const all = track(script.add(1, stat).add(1.2, stat).server(1.3, '+OK 0 0\r\n'));
    expect(all.map((one) => [brief(one), one.retransmissions])).toEqual([['pop3 STAT 300 ms OK', 1]]);
  });
});

describe('FTP', () => {
  const greeted = () => new Script(21).open().server(0.1, '220 hello\r\n');

  it('ends a reply of several lines at its own code', () => {
    const script = converse(
      greeted(),
      ['USER a', '331 password'],
      ['PASS b', '530 no'],
      ['HELP', '214-these\r\n200 x'],
    );
    expect(briefs(script.server(3.2, '214 end\r\n'))).toEqual([
      'ftp USER 100 ms OK',
      'ftp PASS 100 ms Error reply',
      'ftp HELP 200 ms OK',
    ]);
  });

  it('measures a passive download as a command and a throughput, however long it takes', () => {
    const control = converse(greeted(), ['PASV', '227 Passive (10,0,0,2,200,10)'], ['RETR big', '150 opening']);
    const data = new Script(200 * 256 + 10, { client: host(1, 40001) }).open(1.5);
    for (const time of [2.5, 102.5, 202.5]) data.server(time, zeros(25_000));
    const all = track(inOrder(control.server(202.6, '226 done\r\n').frames, data.close(202.5, 'server').frames));
    expect(all.map(brief)).toEqual(['ftp PASV 100 ms OK', 'ftp-data 200000 ms OK', 'ftp RETR 200600 ms OK']);
    expect([all[1].orientation, all[1].responsiveness(Orientation.throughput)]).toEqual([Orientation.throughput, 3]);
  });

  it('knows the server of an active transfer, which is the one that connects', () => {
    const control = converse(greeted(), ['PORT 10,0,0,1,200,10', '200 ok']);
    const data = new Script(200 * 256 + 10, { client: host(2, 20), server: host(1) }).open(2);
    const [, upload] = track(
      inOrder(control.frames, data.server(2.1, 'a').server(2.6, 'b').close(2.6, 'server').frames),
    );
    expect([brief(upload), upload.serverPort, upload.requestOctets]).toEqual(['ftp-data 500 ms OK', 20, 2]);
  });

  it('fails a transfer that is reset', () => {
    expect(briefs(new Script(20).open().server(1, 'part').reset(2, 'server'))).toEqual(['ftp-data 1000 ms Reset']);
  });
});

describe('DNS over TCP', () => {
  const query = (id: number) => sized(2, dnsQuery({ id, name: 'example.com' }));
  const answer = (id: number, code = 0) => sized(2, dnsResponse({ id, name: 'example.com', code }));

  it('matches by ID, in any order, with messages cut anywhere', () => {
    const both = bytes(query(1), query(2));
    const script = new Script(53, { segmentSize: 5 })
      .open()
      .client(1, both.subarray(0, 1))
      .client(1.1, both.subarray(1));
    expect(briefs(script.server(1.2, answer(2, DnsCode.refused)).server(1.5, answer(1)))).toEqual([
      'dns 100 ms Error reply',
      'dns 500 ms OK',
    ]);
  });

  it('starts in the middle of a connection', () => {
    const script = new Script(53).client(1, query(1)).client(1.1, query(2)).server(1.15, answer(2));
    expect(briefs(script)).toEqual(['dns 50 ms OK', 'dns 120000 ms Timed out']);
  });
});
