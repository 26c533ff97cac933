import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { chownSync, linkSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startApp } from '../support/app.ts';
import { host, udpFrame } from '../support/frames.ts';
import { AS_ELECTRON, copyForAnyUser } from '../support/install.ts';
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

  const doctor = (...environment: string[]) => net.probe.run('setsid', '--wait', ...remora(...environment), 'doctor');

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

  /** Node under another name, which `AS_ELECTRON` makes say that it is Electron. */
  function standInElectron(): string {
    const path = join(installed, 'bin/an electron');
    rmSync(path, { force: true });
    linkSync(join(installed, 'bin/node'), path);
    return path;
  }

  it("gets a sudoers line for the window's helper too", async () => {
    allow();
    const electron = standInElectron();
    const examine = () => doctor(`REMORA_ELECTRON=${electron}`).catch(({ stdout }) => stdout);
    const lines = (await examine()).match(/\S+ .* NOPASSWD: .*/g);
    allow(lines[0]);
    expect(await examine()).toMatch(/^note +rights .* not for the window/m);
    allow(lines.join('\n'));
    expect(await examine()).toMatch(/^ok +rights/m);

    allow(lines[1]);
    const stateDir = scratchFolder();
    chownSync(stateDir, uid, gid);
    const command = remora().toSpliced(-2, 1, electron, AS_ELECTRON);
    const probe = await startLiveProbe(net.probe, ['-i', 'eth0'], { stateDir, command });
    await expectCapture(probe, 25);
    await probe.stop();
  });

  it('is told when no-new-privileges is what stops sudo', async () => {
    const { stdout } = await net.probe.run('setpriv', '--no-new-privs', ...remora(), 'doctor').catch((error) => error);
    expect(stdout).toMatch(/^FAIL +rights.*\n +Fix: Remora was started with no-new-privileges/m);
    expect(stdout).not.toContain('NOPASSWD');
  });

  it("is told when AppArmor stops Electron's sandbox, until the profile is there", async () => {
    const electron = join(installed, 'stopped-electron');
    const fatal = 'echo "[1:FATAL:setuid_sandbox_host.cc] The SUID sandbox helper binary was found" >&2; exit 133';
    writeFileSync(electron, `#!/bin/sh\n${fatal}\n`, { mode: 0o755 });
    const overlay = join(installed, 'etc');
    mkdirSync(join(overlay, 'apparmor.d'), { recursive: true });
    // Only this command's own mounts look like Ubuntu's.
    const mounts = [
      'mount -t tmpfs none /proc/sys/kernel',
      'echo 1 >/proc/sys/kernel/apparmor_restrict_unprivileged_userns',
      `mount -t overlay none -o lowerdir=${overlay}:/etc /etc`,
      'exec "$@"',
    ].join(' && ');
    const command = ['unshare', '--mount', 'sh', '-c', mounts, 'sh'];
    command.push(...remora('DISPLAY=none', `REMORA_ELECTRON=${electron}`));
    const examine = () => net.probe.run(...command, 'doctor').catch(({ stdout }) => stdout);

    const stateDir = scratchFolder();
    chownSync(stateDir, uid, gid);
    const app = await startApp(['--state-dir', stateDir], { command, automatic: true });
    await app.stop();
    expect(app.output.stderr).toMatch(/AppArmor keeps Electron .* "remora doctor" prints the fix/);
    const report = await examine();
    expect(report).toMatch(/^note +window +AppArmor/m);
    expect(report).not.toMatch(/no-sandbox|sysctl/);
    const [profile] = /abi <.*\n.*/.exec(report);
    expect(profile).toContain(`"${electron}" flags=(unconfined) { userns, }`);
    writeFileSync(join(overlay, 'apparmor.d/remora-electron'), profile);
    expect(await examine()).toMatch(/^ok +window/m);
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
