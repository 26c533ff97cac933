import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { LibpcapBackend } from '../../../core/capture/helper/libpcap-backend.ts';
import { ANY_INTERFACE } from '../../../core/capture/host/interface.ts';
import { InterfaceCapture } from '../../../core/capture/live/interface-capture.ts';
import { direct } from '../../../core/capture/live/launchers.ts';

const adapter = vi.hoisted(() => ({ activate: (_promiscuous: boolean): [number, string] => [0, ''] }));

vi.mock('../../../core/capture/live/npcap.ts', () => ({ npcapPrompts: () => true }));
vi.mock('../../../core/capture/helper/libpcap-library.ts', () => {
  let [promiscuous, status, text] = [false, 0, ''];
  const functions = {
    pcap_create: () => 1n,
    pcap_set_promisc: (_handle, value) => (promiscuous = value === 1),
    pcap_activate: () => (([status, text] = adapter.activate(promiscuous)), status),
    pcap_geterr: () => text,
  };
  return { loadLibpcap: () => ({ func: (declaration) => functions[/pcap_\w+/.exec(declaration)![0]] ?? (() => 0) }) };
});

const OPTIONS = { backend: 'libpcap', promiscuous: true, snapLength: 96 } as const;
const open = () => new LibpcapBackend({ ...OPTIONS, device: 'adapter' });

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

it('opens an adapter that refuses promiscuous mode without it', () => {
  expect(open().promiscuous).toBe(true);
  adapter.activate = (promiscuous) =>
    promiscuous ? [-1, 'failed to set hardware filter to promiscuous mode'] : [0, ''];
  expect(open().promiscuous).toBe(false);
  adapter.activate = () => [2, ''];
  expect(open().promiscuous).toBe(false);
});

it('takes a declined prompt for a lack of rights, in any language', () => {
  adapter.activate = () => [-1, 'Error opening adapter: Zugriff verweigert. (5)'];
  expect(open).toThrow(expect.objectContaining({ cause: 'rights' }));
});

/** A capture whose helpers the test plays. Each stands for one prompt. */
async function prompted() {
  const helpers: PassThrough[] = [];
  vi.spyOn(direct, 'launch').mockImplementation(() => {
    const child = Object.assign(new EventEmitter(), { kill() {}, unref() {} }) as never;
    helpers.push(new PassThrough());
    return { child, toSend: new PassThrough(), frames: new PassThrough(), messages: helpers.at(-1)! };
  });
  const events = { packet() {}, lost() {}, changed() {}, fellBack() {}, notPromiscuous: vi.fn() };
  const capture = new InterfaceCapture({ ...ANY_INTERFACE, name: 'Wi-Fi' }, OPTIONS, events);
  onTestFinished(() => capture.stop());
  const wait = () => vi.advanceTimersByTimeAsync(120_000);
  const say = (message: object) => (helpers.at(-1)!.write(`${JSON.stringify(message)}\n`), wait());
  const end = async () => (helpers.at(-1)!.end(), await wait(), wait());
  const started = capture.start();
  await wait();
  await say({ kind: 'ready', backend: 'libpcap', promiscuous: false });
  await started;
  return { capture, helpers, events, say, end };
}

it('waits for a person, tells that the mode was refused, and does not ask again after a failure', async () => {
  const { capture, helpers, events, say, end } = await prompted();
  expect([capture.state, events.notPromiscuous.mock.calls.length]).toEqual(['capturing', 1]);
  await end();
  await say({ kind: 'failed', cause: 'other', text: 'no such luck' });
  await end();
  expect([capture.state, helpers.length]).toEqual(['failed', 2]);
});

it('stops asking for a helper that keeps ending', async () => {
  const { capture, helpers, say, end } = await prompted();
  await end();
  for (let i = 0; i < 2; i++) {
    await say({ kind: 'ready', backend: 'libpcap', promiscuous: true });
    await end();
  }
  expect([capture.state, helpers.length]).toEqual(['failed', 3]);
});
