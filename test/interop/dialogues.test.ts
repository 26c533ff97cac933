import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { catalogue } from '../../core/decode/fields/catalogue.ts';
import { Journal } from '../../core/decode/fields/journal.ts';
import { Pass } from '../../core/protocols/pass/pass.ts';
import { Random } from '../../core/sample/random.ts';
import { plainDialogues, statefulDialogues } from '../support/dialogues.ts';
import { packets, pcapFile } from '../support/frames.ts';
import { mutatedPacket } from '../support/specimens.ts';
import { FUZZ_SCALE, hasTools } from '../support/tools.ts';

const NAMES = (
  'sip.Method sip.Status-Code sip.from.user sdp.media.port rtp.seq rtcp.ssrc.cum_nr rtcp.sdes.text stun.type.class ' +
  'stun.response-to ssh.kex.hassh ssh.kex.hasshserver ftp.request ftp.passive.port smtp.req.command smtp.response.code ' +
  'smtp.auth.username smtp.auth.password dtls.handshake.extensions_server_name tls.handshake.extensions_server_name ' +
  'quic.crypto.offset'
).split(' ');
const frames = [...plainDialogues(), ...statefulDialogues()];
const specs = NAMES.map((name) => catalogue.get(name)!);

test.skipIf(!hasTools('tshark'))("calls, mail and handshakes have tshark's fields on the same frames", () => {
  const options = ['-nr', pcapFile(frames), '-T', 'fields', ...NAMES.flatMap((name) => ['-e', name])];
  const rows = execFileSync('tshark', options, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] }).split('\n');
  const plain = (text: string) => String({ True: 1, False: 0 }[text] ?? (/^0x/.test(text) ? Number(text) : text));
  const theirs = rows.flatMap((row, i) =>
    row.split('\t').flatMap((text, n) => (text ? `${i} ${NAMES[n]} ${plain(text)}` : [])),
  );

  const pass = new Pass(specs);
  const ours = packets(frames).flatMap((packet, i) => {
    pass.feed(packet);
    return specs.flatMap((spec) => {
      const values = pass.placesOf(spec).flatMap(({ values, count }) => values.slice(0, count));
      const texts = values.map((value) => (typeof value === 'number' ? value : Buffer.from(value)));
      return texts.length > 0 ? `${i} ${spec.name} ${texts.join()}` : [];
    });
  });
  // tshark loses a call's media once STUN has used their port.
  const afterStun = expect.stringMatching(/ rtp.seq 2$/);
  expect(ours.filter((line) => !theirs.includes(line))).toEqual([afterStun]);
  expect(theirs.filter((line) => !ours.includes(line))).toEqual([]);
  expect(new Set(ours.map((line) => line.split(' ')[1])).size).toBe(NAMES.length);
});

test('damage among such frames leaves every one of them a tree and a summary', () => {
  const random = new Random(16);
  const originals = packets(frames);
  const blank: string[] = [];
  for (let round = 0; round < 25 * FUZZ_SCALE; round++) {
    const damaged = originals.map((packet) => (random.chance(0.4) ? mutatedPacket(packet, random) : packet));
    const pass = new Pass([], new Journal());
    damaged.forEach((packet, i) => pass.feed(packet, i + 1));
    damaged.forEach((packet, i) => {
      const { protocol, summary } = pass.show(packet, i + 1, true);
      if (/^(SIP|SSH|STUN|DTLS|FTP|SMTP|RT|QUIC)/.test(protocol) && summary === '') blank.push(protocol);
    });
  }
  expect(blank).toEqual([]);
});
