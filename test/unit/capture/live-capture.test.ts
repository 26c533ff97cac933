import { expect, it, onTestFinished, vi } from 'vitest';
import { ANY_INTERFACE, type HostInterface, NO_COUNTS } from '../../../core/capture/host/interface.ts';
import { linuxDefaultRoute } from '../../../core/capture/host/linux.ts';
import { LiveCapture } from '../../../core/probe/live/capture.ts';
import { MAX_LIVE_IF_INDEX, Roster } from '../../../core/probe/live/roster.ts';
import { Workspace } from '../../../core/probe/workspace.ts';
import { Signal } from '../../../core/base/signal.ts';
import { StateStore } from '../../../core/probe/state/store.ts';

const link = (name: string, systemIndex: number, inOctets = 0): HostInterface => ({
  ...ANY_INTERFACE,
  name,
  systemIndex,
  counters: { ...NO_COUNTS, inOctets },
});

/** A LiveCapture on a host that the test makes up. Nothing is captured. */
function liveOn(links: HostInterface[], store = StateStore.inMemory()) {
  vi.useFakeTimers();
  const workspace = new Workspace({ store });
  const live = new LiveCapture({ store, workspace, notices: new Signal() }, () => links);
  onTestFinished(async () => {
    await live.close();
    workspace.closeAll();
    vi.useRealTimers();
  });
  const nextSecond = (...current: HostInterface[]) => {
    links = current;
    vi.advanceTimersByTime(1000);
    return live.interfaces();
  };
  return { live, store, nextSecond };
}

it('carries counters and rates on when an interface is made again', () => {
  const { nextSecond } = liveOn([link('tun0', 5, 1000)]);
  nextSecond(link('tun0', 5, 1500));
  expect(nextSecond()).toEqual([]);
  expect(nextSecond(link('tun0', 9, 2000))).toMatchObject([
    { ifIndex: 5, counters: { inOctets: 3500 }, rates: [4000, 0, 16_000], state: 'idle' },
  ]);
});

it("keeps numbers, speeds and settings for the next run, but not one run's own values", () => {
  const { live, store } = liveOn([link('eth0', 2), link('wlan0', 3)]);
  live.setSpeed('wlan0', 3e8);
  live.setSpeed('eth0', 1e6, { save: false });
  live.configure({ backend: 'cap', snapLength: undefined }, { save: false });
  live.configure({ promiscuous: false });
  expect(live.settings).toMatchObject({ backend: 'cap', promiscuous: false, snapLength: 262_144 });

  const next = liveOn([link('usb0', 2), link('wlan0', 4), link('eth0', 7000)], store).live;
  expect(next.interfaces()).toMatchObject([
    { name: 'usb0', ifIndex: 1 },
    { name: 'wlan0', ifIndex: 3, speed: 3e8, userSpeed: 3e8 },
    { name: 'eth0', ifIndex: 2, speed: 0 },
  ]);
  expect(next.settings).toMatchObject({ backend: 'libpcap', promiscuous: false });
});

it('reuses the numbers of interfaces that are gone, but never of one that was captured', () => {
  const roster = new Roster(StateStore.inMemory());
  for (let i = 1; i <= MAX_LIVE_IF_INDEX; i++) roster.indexOf(`veth${i}`, 1000 + i, () => true);
  expect(roster.indexOf('new', 9999, () => true)).toBeUndefined();
  roster.amend('veth1', { captured: true });
  expect(roster.indexOf('new', 9999, (name) => name === 'veth2')).toBe(3);
});

it("picks Linux's default route by its metric", () => {
  const table = [
    'Iface\tDestination\tGateway\tFlags\tRefCnt\tUse\tMetric\tMask',
    'wlan0\t00000000\t0101A8C0\t0003\t0\t0\t600\t00000000',
    'tun0\t00000000\t00000000\t0001\t0\t0\t0\t00000080',
    'eth0\t00000000\t010200C0\t0003\t0\t0\t100\t00000000',
  ];
  expect(linuxDefaultRoute(table.join('\n'))).toEqual({ interfaceName: 'eth0', gateway: '192.0.2.1' });
});
