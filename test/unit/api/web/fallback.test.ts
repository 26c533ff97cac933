import { existsSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { packageFolder } from '../../../../core/base/layout.ts';
import { startApp } from '../../../support/app.ts';
import { host, pcapFile, udpFrame } from '../../../support/frames.ts';
import { run } from '../../../support/install.ts';
import { REMORA, scratchFolder } from '../../../support/tools.ts';

const capture = pcapFile([udpFrame({ from: host(1, 5000), to: host(2, 53) }, Buffer.alloc(20))]);

/** An environment with a display, where Electron is this shell script. */
function withElectron(script: string): NodeJS.ProcessEnv {
  const REMORA_ELECTRON = join(scratchFolder(), 'electron');
  writeFileSync(REMORA_ELECTRON, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return { ...process.env, DISPLAY: 'none', REMORA_ELECTRON };
}

describe.skipIf(process.platform !== 'linux')('remora [FILE]', () => {
  it.each([
    ['there is no display', { DISPLAY: '', WAYLAND_DISPLAY: '' }],
    ["Electron's runtime is not installed", { DISPLAY: 'none', REMORA_ELECTRON: '/nowhere/electron' }],
    [
      'Electron failed: No usable display',
      withElectron('printf "[1:FATAL:a.cc] No usable display\\nmore" >&2; exit 9'),
    ],
  ])('says in one line that %s, and serves the pages', async (reason, env) => {
    const app = await startApp([capture], { automatic: true, env: { ...process.env, ...env } });
    const sessions = await app.call('sessions.list', {});
    expect(await app.stop()).toBe(0);
    expect(sessions).toContainEqual(expect.objectContaining({ kind: 'file', path: capture }));
    expect(app.output.stderr.trim().split('\n')).toEqual([expect.stringContaining(reason)]);
  });

  it('hands the files and the state folder to Electron as full paths', async () => {
    const env = { ...withElectron('printf "%s\\n" "$@" "node=$ELECTRON_RUN_AS_NODE"'), ELECTRON_RUN_AS_NODE: '1' };
    const { stdout } = await run(process.execPath, [REMORA, relative('.', capture), capture, '--state-dir', 'here'], {
      env,
    });
    expect(stdout.trim().split('\n')).toEqual([
      packageFolder(),
      `--state-dir=${process.cwd()}/here`,
      capture,
      capture,
      'node=',
    ]);
  });

  it.each([
    ['missing.pcap', /missing\.pcap/],
    ['package.json', /not a capture/],
  ])('refuses %s in one line before anything starts', async (file, cause) => {
    const marker = join(scratchFolder(), 'started');
    const failure = await run(process.execPath, [REMORA, file], { env: withElectron(`touch ${marker}`) }).catch(
      (e) => e,
    );
    expect([failure.code, failure.stderr.trim().split('\n')]).toEqual([1, [expect.stringMatching(cause)]]);
    expect(existsSync(marker)).toBe(false);
  });

  it.each([
    [['reprot'], /Did you mean "remora report"/],
    [['reprot', 'a.pcap'], /Did you mean "remora report"/],
    [['-'], /probe --read -/],
    [['--web', '70000'], /0 to 65535/],
  ])('takes %j for wrong usage', async (words, hint) => {
    const failure = await run(process.execPath, [REMORA, ...words]).catch((error) => error);
    expect([failure.code, failure.stderr]).toEqual([2, expect.stringMatching(hint)]);
  });
});
