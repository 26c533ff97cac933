import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { chownSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { host, udpFrame } from '../support/frames.ts';
import { copyForAnyUser } from '../support/install.ts';
import { type LiveProbe, processStatus, startLiveProbe } from '../support/live-probe.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { findTool, hasTools, scratchFolder } from '../support/tools.ts';

const user = `remora-test-${process.pid}`;
const sudoers = `/etc/sudoers.d/${user}`;
/** The user's one rule, if any. The defaults keep sudo from leaving records of the user or mailing root. */
const allow = (rule = '') =>
  writeFileSync(sudoers, `Defaults:${user} timestamp_timeout=0, !lecture, !mail_no_user, !mail_badpass\n${rule}\n`, {
    mode: 0o440,
  });
const system = (name: string, args: string[], input?: string) =>
  execFileSync(findTool(name)!, args, { encoding: 'utf8', input });

describe.skipIf(!hasNamespaces() || !hasTools('sudo', 'useradd', 'setpriv', 'snmpget'))('an unprivileged user', () => {
  let net: Network;
  let installed: string;
  let [uid, gid] = [0, 0];

  beforeAll(() => {
    net = new Network('eth0');
    system('useradd', ['--system', '--no-create-home', '--shell', '/usr/sbin/nologin', user]);
    [uid, gid] = ['-u', '-g'].map((flag) => Number(system('id', [flag, user])));
    allow();
    installed = copyForAnyUser();
  });

  afterAll(() => {
    rmSync(sudoers, { force: true });
    try {
      net.close();
    } finally {
      system('userdel', ['--force', user]);
    }
  });

  const remora = (...environment: string[]) => [
    ...['setpriv', `--reuid=${uid}`, `--regid=${gid}`, '--clear-groups', 'env', '-i', 'PATH=/usr/bin:/bin'],
    ...[...environment, join(installed, 'bin/node'), join(installed, 'dist/remora.js')],
  ];

  function start(...environment: string[]) {
    const stateDir = scratchFolder();
    chownSync(stateDir, uid, gid);
    return startLiveProbe(net.probe, ['-i', 'eth0'], { stateDir, command: remora(...environment) });
  }

  const doctor = () => net.probe.run('setsid', '--wait', ...remora(), 'doctor');

  async function expectCapture(probe: LiveProbe, total: number) {
    const index = await probe.ifIndex('eth0');
    await net.peer.send('eth0', [udpFrame({ from: host(1), to: host(2) }, Buffer.alloc(20))], { loops: 25 });
    await expect.poll(() => probe.count(`etherStatsPkts.${index}`)).toBe(total);
  }

  it("is told the cause and the fix, and doctor's fix works: only the helper is root, and only until it opens", async () => {
    await expect(start()).rejects.toThrow(/^exit 1: remora: no rights to capture on eth0 .*remora doctor.*\n$/);
    const { code, stdout } = await doctor().catch((error) => error);
    expect([code, stdout]).toEqual([1, expect.stringMatching(/^FAIL +rights/m)]);
    expect(stdout).not.toContain('setcap');

    allow(/^ +(.* NOPASSWD: .*)$/m.exec(stdout)![1]);
    expect(await doctor()).toMatch(/^ok +rights +sudo starts/m);
    const probe = await start();
    await expectCapture(probe, 25);
    const [helper] = probe.helpers();
    for (const pid of [probe.process.pid!, helper]) {
      expect(processStatus(pid, 'Uid')).toBe([uid, uid, uid, uid].join('\t'));
      expect(processStatus(pid, 'CapPrm')).toMatch(/^0+$/);
    }
    await probe.stop('SIGKILL');
    await expect.poll(() => processStatus(helper, 'Pid')).toBeUndefined();
  });

  it("is told pkexec's reason for a refusal", async () => {
    allow();
    const words = 'Error executing command as another user: Not authorized\n\nThis incident has been reported.';
    writeFileSync(join(installed, 'pkexec'), `#!/bin/sh\necho '${words}' >&2\nexit 127\n`, { mode: 0o755 });
    await expect(start('DISPLAY=:0', `PATH=${installed}:/usr/bin:/bin`)).rejects.toThrow(/\(.*Not authorized\);/);
  });

  it('is asked for the password once, and not again when the interface is made anew', async () => {
    const password = randomUUID();
    system('chpasswd', [], `${user}:${password}`);
    allow(`${user} ALL=(root) ${installed}/bin/node ${installed}/dist/capture-helper.js *`);
    const askpass = join(installed, 'askpass');
    writeFileSync(askpass, `#!/bin/sh\necho ${password}\n`, { mode: 0o755 });
    const probe = await start(`SUDO_ASKPASS=${askpass}`);
    await expectCapture(probe, 25);

    allow();
    net.probe.ip('link delete eth0');
    await expect.poll(() => probe.output.stderr).toContain('eth0 is gone');
    net.addLink('eth0');
    await expect.poll(() => probe.output.stderr).toContain('has resumed');
    await expectCapture(probe, 50);

    process.kill(probe.helpers()[0], 'SIGKILL');
    await expect.poll(() => probe.output.stderr).toContain('no rights to capture on eth0');
    expect(await probe.count(`etherStatsPkts.${await probe.ifIndex('eth0')}`)).toBe(50);
    await probe.stop();
  });
});
