import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readCapture } from '../../../core/capture/read-capture.ts';
import { Classifier } from '../../../core/decode/classifier.ts';
import { compileEquation } from '../../../core/equation/filter.ts';
import { openApplication } from '../../support/api.ts';
import { host, pcapFile, udpFrame } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

const newFile = (): string => pcapFile([udpFrame({ from: host(1), to: host(2) })]);

describe('recent files', () => {
  it('are the last twenty that are still there, newest first, also after a restart', async () => {
    const stateDir = scratchFolder();
    const { application, client } = openApplication(stateDir);
    const paths = Array.from({ length: 21 }, newFile);
    for (const path of [...paths, paths[4]]) {
      await client.call('sessions.close', { session: await client.call('sessions.openFile', { path }) });
    }
    await client.call('sessions.openFile', { path: newFile(), remember: false });
    await application.close();
    rmSync(paths[20]);

    const restarted = openApplication(stateDir).client;
    const recent = await restarted.call('sessions.recent', {});
    expect(recent.map(({ path }) => paths.indexOf(path))).toEqual([
      4, 19, 18, 17, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 3, 2, 1,
    ]);
    await restarted.call('sessions.forgetRecent', {});
    expect(await restarted.call('sessions.recent', {})).toEqual([]);
  });

  it('don’t gain a file that is no capture, and neither do the tabs', async () => {
    const { client } = openApplication();
    const path = join(scratchFolder(), 'notes.txt');
    writeFileSync(path, 'These are some notes, and no packets.');
    await expect(client.call('sessions.openFile', { path })).rejects.toThrow(path);
    await expect(client.call('sessions.openFile', { path, remember: false })).rejects.toThrow(/^notes\.txt is/);
    expect([await client.call('sessions.recent', {}), await client.call('sessions.list', {})]).toEqual([[], []]);
  });
});

describe('the sample', () => {
  async function openSample() {
    const { application, client } = openApplication();
    const session = application.workspace.session(await client.call('sessions.openSample', {}));
    await session.finished;
    return { client, session, scope: { session: session.id, source: 1 } };
  }

  it('has, for each protocol of the tree, an equation that picks the packets counted for it', async () => {
    const { client, session, scope } = await openSample();
    const trees = [true, false].map((wildcard) =>
      client.call('traffic.protocols', { ...scope, wildcard, unseen: false }),
    );
    const nodes = (await Promise.all(trees)).flat();
    const { directory } = session.probe;
    const classifier = new Classifier(directory);
    const picks = nodes.map(({ equation }) => ({
      equation,
      matches: compileEquation(equation, directory),
      packets: 0,
    }));
    await readCapture(session.path!, (packet) => {
      const flow = classifier.classify(packet);
      for (const pick of picks) if (pick.matches(classifier.frame, flow)) pick.packets++;
    });
    const lines = (all: { equation: string; packets: number }[]) => all.map((one) => `${one.equation} ${one.packets}`);
    expect(nodes.length).toBeGreaterThan(80);
    expect(lines(picks)).toEqual(lines(nodes));
  });

  it('has a buffer that the storm froze, which stays deleted and which files don’t get', async () => {
    const { client, session, scope } = await openSample();
    const [{ channel, buffer, matches, on }] = await client.call('captures.list', scope);
    expect(on).toBe(false);
    expect(buffer!.packets).toBeGreaterThan(4000);
    expect(buffer!.packets).toBeLessThan(matches);

    const file = await client.call('sessions.openFile', { path: newFile() });
    expect(await client.call('captures.list', { session: file })).toEqual([]);
    await client.call('captures.remove', { ...scope, channel, buffer: buffer!.index });
    await client.call('sessions.readAgain', scope);
    await session.finished;
    expect(await client.call('captures.list', scope)).toEqual([]);
  });
});

describe('capture settings', () => {
  it('change one at a time, are checked, and outlast a restart', async () => {
    const stateDir = scratchFolder();
    const { application, client } = openApplication(stateDir);
    await client.call('sessions.configure', { settings: { promiscuous: false } });
    await client.call('sessions.configure', { settings: { snapLength: 256 } });
    await expect(client.call('sessions.configure', { settings: { snapLength: 1 } })).rejects.toThrow('snapLength');
    await application.close();
    expect(await openApplication(stateDir).client.call('sessions.settings', {})).toMatchObject({
      promiscuous: false,
      snapLength: 256,
      splitOffloads: true,
    });
  });
});
