import { mkdirSync, readFileSync, rmdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Tag } from '../../core/snmp/ber.ts';
import { encodeCommunityMessage, PduType, Version } from '../../core/snmp/message.ts';
import { outcomeOf, type RawVarbind, requestPdu, WRITER } from '../support/agent.ts';
import { udpPeer } from '../support/datagrams.ts';
import { numeric, type RunningProbe, snmpTools, startProbe } from '../support/snmp.ts';
import { hasTools, scratchFolder } from '../support/tools.ts';

async function probeIn(folder: string) {
  const probe = await startProbe(undefined, folder);
  onTestFinished(() => probe.stop());
  return probe;
}

const stateFile = (folder: string) => join(folder, 'state.json');

/** Sets two objects to 1, 2, 3 and so on, as fast as the probe answers, until it is killed. Returns the last that was answered. */
async function countUntilKilled(probe: RunningProbe, from: number, afterMs: number): Promise<number> {
  const peer = await udpPeer();
  let answered = from;
  const setNext = () => {
    const varbinds = ['sysContact.0', 'sysLocation.0'].map((name): RawVarbind => {
      const oid = numeric(name).split('.').slice(1).map(Number);
      return [oid, Tag.OctetString, Buffer.from(String(answered + 1))];
    });
    return peer.send(encodeCommunityMessage(Version.v2c, WRITER, requestPdu(PduType.set, varbinds)), probe.address);
  };
  peer.socket.on('message', (answer) => {
    if (outcomeOf(answer).status === 0) answered++;
    void setNext();
  });
  await setNext();
  await expect.poll(() => answered).toBeGreaterThan(from);
  await sleep(afterMs);
  await probe.stop('SIGKILL');
  peer.close();
  return answered;
}

describe.skipIf(!hasTools('snmpget', 'snmpset'))('saved state', () => {
  test('rows that were made, changed and deleted stay so, in a file that only its owner can read', async () => {
    const first = await probeIn(scratchFolder());
    for (const index of [1, 2]) {
      await first.set(`eventStatus.${index}`, 'i', 2, `eventOwner.${index}`, 's', 'nms');
      await first.set(`eventStatus.${index}`, 'i', 1);
    }
    await first.set('eventDescription.1', 's', 'changed', 'eventStatus.2', 'i', 4, 'matrixControlStatus.1', 'i', 4);
    const events = await first.walk('eventTable');
    await first.stop();
    const second = await probeIn(first.stateDir);
    expect(await second.walk('eventTable')).toEqual(events);
    expect([events.get('eventDescription.1'), events.get('eventStatus.2')]).toEqual(['"changed"', undefined]);
    expect(statSync(stateFile(first.stateDir)).mode & 0o077).toBe(0);
    expect(readFileSync(stateFile(first.stateDir), 'utf8')).not.toContain('writer');
  });

  test('kill -9 in a stream of SETs loses none that was answered, and splits none', async () => {
    let probe = await probeIn(scratchFolder());
    let saved = 0;
    for (const afterMs of [0, 3, 11, 29]) {
      const answered = await countUntilKilled(probe, saved, afterMs);
      probe = await probeIn(probe.stateDir);
      const contact = await probe.get('sysContact.0');
      saved = Number(JSON.parse(contact!));
      expect(saved - answered).toBeOneOf([0, 1]);
      expect([await probe.get('sysLocation.0'), probe.output.stderr]).toEqual([contact, '']);
    }
  });

  test("a SET that can't be saved fails and changes nothing", async () => {
    const probe = await probeIn(scratchFolder());
    const obstacle = `${stateFile(probe.stateDir)}.new`;
    mkdirSync(obstacle);
    expect(await probe.refusal('sysContact.0', 's', 'lost', 'eventStatus.1', 'i', 2)).toBe('commitFailed sysContact.0');
    expect([await probe.get('sysContact.0'), await probe.get('eventStatus.1')]).toEqual(['""', undefined]);
    expect(probe.output.stderr).toContain(`Can't save to ${probe.stateDir}`);
    rmdirSync(obstacle);
    await probe.set('sysContact.0', 's', 'kept');

    await expect(startProbe(undefined, probe.stateDir), 'nor can a second probe use the folder').rejects.toThrow(
      `in use by another Remora (process ${probe.process.pid})`,
    );
    expect(await probe.get('sysContact.0')).toBe('"kept"');
  });

  test.each([
    ['damaged', '{"format": "remora-state", "version": 1, "sections": {"rows": {"sysC'],
    ['newer', '{"format": "remora-state", "version": 2}'],
  ])('a %s file is kept aside and named', async (cause, content) => {
    const folder = scratchFolder();
    writeFileSync(stateFile(folder), content);
    const probe = await probeIn(folder);
    await probe.set('sysContact.0', 's', 'afresh');
    const aside = `${stateFile(folder)}.${cause}-1`;
    expect([probe.output.stderr, readFileSync(aside, 'utf8')]).toEqual([expect.stringContaining(aside), content]);
  });

  // Users have such files. A change of format adds a fixture, and never edits this one.
  test('a file of version 1 opens', async () => {
    const folder = scratchFolder();
    const target = await udpPeer();
    onTestFinished(target.close);
    const fixture = readFileSync(new URL('../fixtures/state-version-1.json', import.meta.url), 'utf8');
    writeFileSync(stateFile(folder), fixture.replace('"127.0.0.1:9"', `"${target.address}"`));
    const probe = await probeIn(folder);
    const saved = {
      'snmpEngineBoots.0': '2',
      'sysLocation.0': '"Rack 4"',
      'eventCommunity.7': '"red"',
      'alarmStatus.7': '1',
      'alarmFallingThreshold.7': '-5',
      'alarmVariable.7': numeric('etherStatsPkts.1'),
      'historyControlInterval.2000': '5',
      'trapDestStatus.7': '2',
    };
    const writer = snmpTools(probe.address, ['-v2c', '-c', 'saved-writer']);
    for (const [instance, value] of Object.entries(saved)) expect(await writer.get(instance), instance).toBe(value);
    const ops = snmpTools(probe.address, '-v3 -lauthPriv -uops -aSHA-256 -Aauth-pass -xAES -Xpriv-pass'.split(' '));
    expect((await ops.get('snmpEngineID.0'))!.replace(/\W/g, '')).toBe('80001F8805F4A89A80534E7B7E');
    expect(probe.output.stderr).not.toContain('warning');
    await expect.poll(() => target.received.join(), { message: "the saved target's coldStart" }).toContain('traps');
  });
});
