import { existsSync, mkdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Application } from '../../../core/probe/application.ts';
import { Engine } from '../../../core/snmp/engine.ts';
import { scratchFolder } from '../../support/tools.ts';

const EVENT = { eventDescription: '6869', eventType: 2, eventStatus: 1 };

function stateWith(sections: object) {
  const stateDir = scratchFolder();
  const file = join(stateDir, 'state.json');
  const text = JSON.stringify({ format: 'remora-state', version: 1, sections });
  writeFileSync(file, text);
  function open() {
    const application = Application.open({ stateDir });
    onTestFinished(() => application.close());
    const events = application.workspace.live.probe.groups.events.control.all().map(({ id }) => id);
    return { application, store: application.store, events };
  }
  // With a folder in the way of the draft, a save fails as it does on a full disk.
  const drafts = [`${file}.new`, `${file}.damaged-1.new`];
  const fillDisk = () => drafts.forEach((draft) => mkdirSync(draft));
  const freeDisk = () => drafts.forEach((draft) => rmdirSync(draft));
  return { file, text, open, fillDisk, freeDisk };
}

test.each([
  ['2', { ...EVENT, eventType: 99 }, 'eventType must be one of'],
  ['2', { ...EVENT, eventType: null }, "eventType can't be read"],
  ['2', { ...EVENT, eventDescription: 'not hex' }, "eventDescription can't be read"],
  ['2', { ...EVENT, eventStatus: 99 }, 'eventStatus is neither'],
  ['2', null, 'it is not an index with values'],
  ['two', EVENT, 'it is not an index with values'],
  ['1.2', EVENT, 'no row can have this index'],
])('the damaged row %s: %j is named once, is kept in a copy, and costs no other', async (key, row, fault) => {
  const { file, text, open } = stateWith({ rows: { eventTable: { 1: EVENT, [key]: row } } });
  const { application, store, events } = open();
  expect(events).toEqual([1]);
  expect(store.warnings).toEqual([expect.stringContaining(`eventTable row ${key} (${fault}`)]);
  expect(readFileSync(`${file}.damaged-1`, 'utf8')).toBe(text);
  await application.close();
  expect(open()).toMatchObject({ events: [1], store: { warnings: [] } });
});

test('a row that waits for its interface is not damaged, and one that lacks a column is', () => {
  const waiting = { etherStatsDataSource: '1.3.6.1.2.1.2.2.1.1.400', etherStatsStatus: 1 };
  const { file, open } = stateWith({ rows: { etherStatsTable: { 7: waiting, 8: { etherStatsStatus: 1 } } } });
  expect(open().store.warnings).toEqual([expect.stringMatching(/out: etherStatsTable row 8 \(it lacks \w+\)\. /)]);
  expect(JSON.parse(readFileSync(file, 'utf8')).sections.rows).toEqual({ etherStatsTable: { 7: waiting } });
});

test('a probe that cannot save starts with its rows, and overwrites no damage before it has a copy', async () => {
  const rows = { eventTable: { 1: EVENT, 2: { ...EVENT, eventType: 99 } } };
  const { file, text, open, fillDisk, freeDisk } = stateWith({ rows, triggers: 'nonsense' });
  fillDisk();
  const { application, store, events } = open();
  const messages: string[] = [];
  application.notices.listen((notice) => notice.kind === 'message' && messages.push(notice.text));
  await application.sharing.start({ listen: ['127.0.0.1:0'], communities: [], users: [], targets: [] });
  expect(events).toEqual([1]);
  expect(application.sharing.service?.endpoints).toHaveLength(1);
  expect(messages).toEqual([expect.stringContaining('SNMPv3 is off')]);
  expect(store.warnings).toHaveLength(2);
  expect([readFileSync(file, 'utf8'), existsSync(`${file}.damaged-1`)]).toEqual([text, false]);

  freeDisk();
  application.portCopy.allow(false, { save: true });
  expect(readFileSync(`${file}.damaged-1`, 'utf8')).toBe(text);
});

test('SNMPv3 comes on once its boot count is saved', () => {
  const { file, open, fillDisk, freeDisk } = stateWith({ engine: { id: '80001f880501', boots: 7 } });
  fillDisk();
  const engine = Engine.boot(open().store);
  expect(engine.isReady()).toBe(false);
  freeDisk();
  const later = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 6000);
  onTestFinished(() => later.mockRestore());
  expect(engine.isReady()).toBe(true);
  expect([engine.boots, JSON.parse(readFileSync(file, 'utf8')).sections.engine.boots]).toEqual([8, 8]);
});
