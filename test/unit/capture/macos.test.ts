import { expect, it } from 'vitest';
import { ANY_INTERFACE, NO_COUNTS } from '../../../core/capture/host/interface.ts';
import { LinkHistory } from '../../../core/capture/host/link-history.ts';
import { parseMacLink } from '../../../core/capture/host/macos.ts';

/** An Ethernet interface that is up and running, with this `ifm_status` and `ifm_active`. */
function linkWith(status: number, active: number) {
  const message = Buffer.alloc(180);
  message.writeUInt32LE(0x41, 8);
  message[32] = 6;
  message[165] = message.write('en0', 168);
  return parseMacLink(message, (request) => {
    expect([request.length, request.toString('latin1', 0, 4)]).toEqual([44, 'en0\0']);
    request.writeUInt32LE(status, 24);
    request.writeUInt32LE(active, 28);
  });
}

it('takes connection, duplex and Wi-Fi from the media status', () => {
  expect(linkWith(1, 0x20)).toMatchObject({ enabled: true, up: false, kind: 'ethernet' });
  expect(linkWith(3, 0x100030)).toMatchObject({ up: true, kind: 'ethernet', duplex: 'full' });
  expect(linkWith(3, 0x80)).toMatchObject({ up: true, kind: 'wireless', type: 71 });
  expect(linkWith(0, 0)).toMatchObject({ up: true, duplex: 'unknown' });
});

it('tells an octet count that wraps at 32 bits from a reset', () => {
  const link = (inOctets: number, inPackets: number) => ({
    ...ANY_INTERFACE,
    counters: { ...NO_COUNTS, inOctets, inPackets },
  });
  const history = new LinkHistory(link(2 ** 32 - 1024, 5000));
  history.update(link(2048, 5002));
  expect(history.counters.inOctets).toBe(2 ** 32 + 2048);
  history.update(link(1024, 1));
  expect(history.counters.inOctets).toBe(2 ** 32 + 3072);
});
