import type { Page } from '@playwright/test';
import { expect, openSample, test } from '../support/browser.ts';
import { at, host, pcapBytes, udpFrame } from '../support/frames.ts';
import { snmpTools } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';

const PCAP_HEADER_LENGTH = 24;

const grouped = (count: unknown): string => Number(count).toLocaleString('en-US');
const tile = (page: Page, name: string) => page.getByRole('group', { name, exact: true }).locator('div');

test('the Overview of the sample has the totals that SNMP returns', async ({ page, openApp }) => {
  test.skip(!hasTools('snmpget', 'snmpbulkwalk'));
  const app = await openApp();
  const community = { name: 'reader', access: 'read' } as const;
  await app.call('sharing.change', { enabled: true, listen: ['127.0.0.1:0'], community });
  const [address] = (await app.call('sharing.status', {})).answering;
  const snmp = snmpTools(address, ['-v2c', '-c', community.name]);
  await openSample(page, app);

  const total = async (suffix: string) => grouped(await snmp.get(`etherStats${suffix}.1`));
  const rows = async (column: string) => grouped((await snmp.walk(column)).size);
  expect(Number(await snmp.get('etherStatsPkts.1'))).toBeGreaterThan(10_000);
  await expect(tile(page, 'Packets').nth(1)).toHaveText(await total('Pkts'));
  await expect(tile(page, 'Data').nth(2)).toHaveText(`${await total('Octets')} bytes`);
  await expect(tile(page, 'Missed packets').nth(1)).toHaveText(await total('DropEvents'));
  await expect(tile(page, 'IP hosts')).toHaveText([
    'IP hosts',
    await rows('nlHostInPkts'),
    `${await rows('hostInPkts')} MAC addresses`,
  ]);
  await page.goto(`${app.url}#/history?view=frames`);
  await expect(page.getByRole('region', { name: 'Frames and errors' }).getByRole('definition')).toHaveText([
    await total('BroadcastPkts'),
    await total('MulticastPkts'),
    await total('OversizePkts'),
    ...Array(5).fill('not visible here'),
  ]);
});

/** Counts what the page asks of the probe and what it draws, and lets the test hide it: a headless page never is. */
const INSTRUMENTS = `
  window.work = { requests: 0, strokes: 0 };
  for (const [counter, owner, name] of [
    ['requests', WebSocket.prototype, 'send'],
    ['strokes', CanvasRenderingContext2D.prototype, 'stroke'],
  ]) {
    const original = owner[name];
    owner[name] = function (...given) {
      work[counter]++;
      return original.apply(this, given);
    };
  }
  window.setHidden = (hidden) => {
    Object.defineProperty(document, 'hidden', { value: hidden, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  };`;

test('a hidden window neither asks nor draws, and catches up when it is shown', async ({ page, openApp }) => {
  await page.addInitScript(INSTRUMENTS);
  await page.clock.install();
  const app = await openApp('probe', '--read', '-');
  const frame = udpFrame({ from: host(1), to: host(2, 53) }, 'x');
  const send = (...times: number[]) =>
    app.process.stdin!.write(pcapBytes(times.map((time) => ({ time, bytes: frame }))).subarray(PCAP_HEADER_LENGTH));
  const work = () => page.evaluate<{ requests: number; strokes: number }>('work');
  app.process.stdin!.write(pcapBytes([]));
  await expect(page.getByText('Waiting for the first packet')).toBeVisible();
  send(0, 1, 2);
  await expect(tile(page, 'Packets').nth(1)).toHaveText('3');
  await expect(page.getByRole('list', { name: 'Top hosts' })).toBeVisible();

  await page.evaluate('setHidden(true)');
  await page.clock.runFor(100);
  const before = await work();
  send(3, 4);
  await expect.poll(() => app.call('sessions.list', {})).toMatchObject([{ frames: 5 }]);
  await page.clock.runFor(20_000);
  expect(await work()).toEqual(before);
  await expect(tile(page, 'Packets').nth(1)).toHaveText('3');

  await page.evaluate('setHidden(false)');
  await expect(tile(page, 'Packets').nth(1)).toHaveText('5');
  expect((await work()).strokes).toBeGreaterThan(before.strokes);
});

test('a chart keeps up after a right click on it', async ({ page, openApp }) => {
  await page.addInitScript(`window.labels = new Set();
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
      labels.add(text);
      fillText.call(this, text, ...place);
    };`);
  const app = await openApp('probe', '--read', '-');
  const frame = udpFrame({ from: host(1), to: host(2, 53) }, Buffer.alloc(1400));
  app.process.stdin!.write(pcapBytes([...at(0, frame), ...at(2, frame)]));
  await page.getByRole('img', { name: 'Throughput over time' }).click({ button: 'right' });
  app.process.stdin!.write(pcapBytes(at(3, Array(200).fill(frame))).subarray(PCAP_HEADER_LENGTH));
  await expect.poll(() => page.evaluate('[...labels]')).toContain('2 Mbit/s');
});
