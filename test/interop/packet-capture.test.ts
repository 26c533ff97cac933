import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { arpFrame, at, host, tcpFrame, udpFrame } from '../support/frames.ts';
import { numeric, type RunningProbe, snmpTools, startProbe } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';

const WANTED = [
  udpFrame({ from: host(1), to: host(2, 53) }, 'short'),
  udpFrame({ from: host(1), to: host(2, 53), vlan: [10, 20], ipOptions: [1, 1, 1, 1] }, Buffer.alloc(700, 'long ')),
];
const UNWANTED = [
  udpFrame({ from: host(1, 7), to: host(2, 53) }),
  udpFrame({ from: host(1), to: host(2, 54) }),
  tcpFrame({ from: host(1), to: host(2, 53) }),
  arpFrame({ from: host(1), to: host(2) }),
];

describe.skipIf(!hasTools('snmpset', 'snmpbulkwalk'))('a capture by snmpset and snmpbulkwalk', () => {
  let probe: RunningProbe;
  const column = async (name: string): Promise<string[]> => [...(await probe.walk(name)).values()];

  async function download(): Promise<string[]> {
    const { stdout } = await probe.tool('snmpbulkwalk', ['-Oqvx'], numeric('captureBufferPacketData'));
    return [...stdout.matchAll(/"([^"]*)"/g)].map(([, hex]) => hex.replace(/\s/g, '').toLowerCase());
  }

  beforeAll(async () => {
    probe = await startProbe();
    // The wildcard base layer, IPv4 and UDP.
    const [udp] = await column('protocolDirLocalIndex.12.1.0.0.1.0.0.8.0.0.0.0.17');
    await probe.set('filterStatus.4', 'i', 2, 'channelStatus.9', 'i', 2, 'bufferControlStatus.3', 'i', 2);
    // To port 53, from any port but 7.
    await probe.set(
      ...['filterChannelIndex.4', 'i', 9, 'filterProtocolDirDataLocalIndex.4', 'i', udp],
      ...['filterPktData.4', 'x', '00070035', 'filterPktDataNotMask.4', 'x', 'ffff', 'filterStatus.4', 'i', 1],
      ...['channelIfIndex.9', 'i', 1, 'channelDataControl.9', 'i', 1, 'channelStatus.9', 'i', 1],
      ...['bufferControlChannelIndex.3', 'i', 9, 'bufferControlCaptureSliceSize.3', 'i', 500],
      ...['bufferControlDownloadSliceSize.3', 'i', 1000, 'bufferControlStatus.3', 'i', 1],
    );
    await probe.feed([...at(0, UNWANTED), ...at(1.25, WANTED[0]), ...at(2.000123, UNWANTED, WANTED[1])]);
  });
  afterAll(() => probe.stop());

  it('gives the right bytes, lengths and times', async () => {
    expect(await download()).toEqual(WANTED.map((frame) => frame.subarray(0, 500).toString('hex')));
    expect(await column('channelMatches')).toEqual(['2']);
    expect(await column('captureBufferPacketLength')).toEqual(['64', String(WANTED[1].length + 4)]);
    expect(await column('captureBufferPacketTime')).toEqual(['1250', '2000']);
    expect(await column('captureBufferPacketHighCapacityTime')).toEqual(['0', '123000']);
  });

  it('gives a slice from an offset', async () => {
    await probe.set('bufferControlDownloadOffset.3', 'i', 490, 'bufferControlDownloadSliceSize.3', 'i', 20);
    expect(await download()).toEqual(['', WANTED[1].subarray(490, 500).toString('hex')]);
  });

  it('shows a read-only manager everything but the bytes', async () => {
    const reader = snmpTools(probe.address, ['-v2c', '-c', 'reader']);
    const names = [...(await reader.walk('captureBufferTable')).keys()];
    expect(names).toContain('captureBufferPacketLength.3.2');
    expect(names.filter((name) => name.startsWith('captureBufferPacketData'))).toEqual([]);
    expect(await reader.get('captureBufferPacketData.3.1')).toBeUndefined();
  });

  it('goes with its control row', async () => {
    await probe.set('bufferControlStatus.3', 'i', 4);
    expect(await column('captureBufferTable')).toEqual([]);
  });
});
