import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { packageFolder } from '../../core/base/layout.ts';
import { startApp } from '../support/app.ts';
import { AS_ELECTRON, copyForAnyUser, expectCapturing, expectWorking, run } from '../support/install.ts';
import { hasNamespaces } from '../support/network.ts';
import { findTool, hasTools, scratchFolder } from '../support/tools.ts';

const CONFIG = 'build/electron-builder.yml';
const SLOW = { timeout: 300_000 };

/** An environment whose PATH has only these tools: no compiler, make or Python. */
function withOnly(...tools: string[]): NodeJS.ProcessEnv {
  const PATH = scratchFolder();
  for (const tool of tools) symlinkSync(findTool(tool)!, join(PATH, tool));
  return { ...process.env, PATH, NODE_ENV: undefined, npm_config_local_prefix: undefined };
}

async function expectInstalls(source: string, env: NodeJS.ProcessEnv): Promise<void> {
  const cwd = scratchFolder();
  await run('npm', ['install', '--prefix', cwd, '--prefer-offline', '--no-audit', source], { cwd, env });
  expect(existsSync(join(cwd, 'node_modules/cap/build/Release/cap.node'))).toBe(false);
  await expectWorking([join(cwd, 'node_modules/.bin/remora')], env);
}

describe.skipIf(!hasTools('snmpget'))('the npm package', SLOW, () => {
  it('installs from its tarball with no compiler, and works', async () => {
    // Packing builds, and other tests are running the build, so a copy without that script is packed.
    const copy = scratchFolder();
    const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
    writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
    for (const name of manifest.files) cpSync(name, join(copy, name), { recursive: true });
    const [{ filename }] = JSON.parse((await run('npm', ['pack', '--json', copy], { cwd: copy })).stdout);
    await expectInstalls(join(copy, filename), withOnly('node', 'npm', 'sh'));
  });

  // It installs every development tool, and sees only what is committed.
  it.runIf(process.env.REMORA_TEST_GIT_INSTALL)('installs from a git URL (set REMORA_TEST_GIT_INSTALL)', async () => {
    await expectInstalls(
      `git+file://${packageFolder()}`,
      withOnly('node', 'npm', 'sh', 'git', 'sed', 'basename', 'uname'),
    );
  });
});

describe.skipIf(process.platform !== 'linux' || !hasTools('snmpget'))("electron-builder's app", SLOW, () => {
  let folder: string;
  let unpacked: string;
  let archive: string;
  let fpmWords: string[];

  // electron-builder checks the whole configuration against its schema, and packs the app around a stand-in runtime,
  // which is Node where it is to be Node. It would download fpm, so that is a script that notes its arguments.
  beforeAll(async () => {
    const [runtime, output] = [scratchFolder(), scratchFolder()];
    mkdirSync(join(runtime, 'resources'));
    const asNode = `exec '${process.execPath}' '${AS_ELECTRON};process.execPath=process.env.SELF' "$@"`;
    const electron = `#!/bin/sh\nexport SELF="$0"\n[ -z "$ELECTRON_RUN_AS_NODE" ] || ${asNode}\necho window "$@"\n`;
    writeFileSync(join(runtime, 'electron'), electron, { mode: 0o755 });
    const fpm = join(output, 'fpm');
    const script = `printf '%s\\n' "$@" >"$0.words"; while [ "$1" != --package ]; do shift; done; echo >"$2"`;
    writeFileSync(fpm, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const settings = [`-c.electronDist=${runtime}`, `-c.directories.output=${output}`];
    const env = { ...process.env, NO_UPDATE_NOTIFIER: '1', CUSTOM_FPM_PATH: fpm };
    await run('node_modules/.bin/electron-builder', ['--config', CONFIG, '--x64', ...settings], { env });
    fpmWords = readFileSync(`${fpm}.words`, 'utf8').split('\n');
    folder = join(output, 'linux-unpacked');
    archive = join(folder, 'resources/app.asar');
    unpacked = `${archive}.unpacked`;
  }, SLOW.timeout);

  it('gets as far as fpm without a flag, with the command in /usr/bin', () => {
    expect(fpmWords[fpmWords.indexOf('--url') + 1]).toMatch(/^\w+:\/\//);
    const sourceOf = (target: string) => fpmWords.find((word) => word.endsWith(`=${target}`))!.split('=')[0];
    const [, inside] = /^exec \/opt\/Remora\/(\S+)/m.exec(readFileSync(sourceOf('/usr/bin/remora'), 'utf8'))!;
    expect(existsSync(join(sourceOf('/opt/Remora'), inside))).toBe(true);
  });

  it('has a command that opens its own window, and knows of no cap back end', async () => {
    const link = join(scratchFolder(), 'remora');
    symlinkSync(join(folder, 'resources/bin/remora'), link);
    const env = { ...process.env, DISPLAY: 'none' };
    expect((await run(link, ['--state-dir', '/a b'], { env })).stdout).toBe('window --state-dir=/a b\n');
    const { stdout } = await run(link, ['doctor'], { env }).catch((error) => error);
    expect(stdout).toMatch(/^\w+ +window/m);
    expect(stdout).not.toMatch(/ cap |runtime is missing/);
    const app = await startApp([], { command: [link] });
    expect(await app.call('sessions.backends', {}).finally(app.stop)).toEqual(['libpcap']);
  });

  it('holds the built app and its libraries, and no sources or tools', async () => {
    const files = (await run('node_modules/.bin/asar', ['list', archive])).stdout.trim().split('\n');
    expect(new Set(files.map((file) => file.split('/')[1]))).toEqual(new Set(['dist', 'node_modules', 'package.json']));
    expect(files.filter((file) => /^\/node_modules\/(cap|electron|esbuild|vite)$/.test(file))).toEqual([]);
    const needed = ['electron/main.js', 'electron/preload.cjs', 'electron/tray.png', 'probe-worker.js'];
    expect(needed.filter((name) => !existsSync(join(unpacked, 'dist', name)))).toEqual([]);
  });

  it('runs the probe and the pages from its unpacked files', async () => {
    await expectWorking([join(folder, 'resources/bin/remora')]);
  });

  it.skipIf(!hasNamespaces())('captures with the helper from its unpacked files', async () => {
    await expectCapturing([
      process.execPath,
      join(unpacked, 'dist/remora.js'),
      'probe',
      '-i',
      'eth0',
      '--snmp',
      '127.0.0.1:161',
      '--community',
      'c',
      '--state-dir',
      scratchFolder(),
    ]);
  });
});

describe("electron-builder's configuration", () => {
  afterEach(() => vi.unstubAllEnvs());
  const read = async () => (await import('app-builder-lib/out/util/config/config.js')).getConfig('.', CONFIG, null);

  it('signs for macOS ad hoc, unless there is a certificate', async () => {
    vi.stubEnv('CSC_IDENTITY_AUTO_DISCOVERY', 'false').stubEnv('CSC_LINK', '').stubEnv('CSC_NAME', '');
    expect((await read()).mac).toMatchObject({ target: 'dmg', identity: '-', hardenedRuntime: false });
    vi.stubEnv('CSC_LINK', 'certificate.p12');
    expect((await read()).mac).not.toHaveProperty('identity');
  });

  it('leaves the default program for captures alone on Windows', async () => {
    const config = await read();
    const claimed = (system) => [config, config[system]].flatMap((part) => part.fileAssociations ?? []).length;
    expect(['linux', 'mac', 'win'].map(claimed)).toEqual([2, 2, 0]);
  });
});

describe.skipIf(!hasNamespaces() || !hasTools('snmpget', 'setpriv'))('the systemd unit', () => {
  const unit = readFileSync('deploy/remora-probe.service', 'utf8');
  const setting = (name: string): string => new RegExp(`^${name}=(.*)$`, 'm').exec(unit)![1];

  it("captures and answers on port 161, given the unit's command and capabilities and no root", async () => {
    const home = copyForAnyUser();
    chmodSync(home, 0o777);
    symlinkSync('../dist/remora.js', join(home, 'bin/remora'));
    writeFileSync(join(home, 'probe.yaml'), readFileSync('deploy/probe.yaml', 'utf8').replace('[]', '[c]'));
    const folders = { CREDENTIALS_DIRECTORY: home, STATE_DIRECTORY: join(home, 'state') };
    const command = setting('ExecStart')
      .replace(/\$\{(\w+)\}/g, (_match, name) => folders[name])
      .split(' ');
    const capabilities = setting('AmbientCapabilities').toLowerCase().replaceAll('cap_', '+').replaceAll(' ', ',');
    const rights = ['--inh-caps', '--ambient-caps', '--bounding-set'].map((flag) => `${flag}=-all,${capabilities}`);
    // Like a dynamic user, this one has no name and no home.
    const user = ['--reuid=61234', '--regid=61234', '--clear-groups', '--no-new-privs'];
    await expectCapturing(['setpriv', ...user, ...rights, 'env', '-i', `PATH=${home}/bin:/usr/bin:/bin`, ...command]);
  });
});
