import {
  chmodSync,
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { packageFolder } from '../../core/base/layout.ts';
import { copyForAnyUser, expectCapturing, expectWorking, run } from '../support/install.ts';
import { hasNamespaces } from '../support/network.ts';
import { findTool, hasTools, scratchFolder } from '../support/tools.ts';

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
  let unpacked: string;
  let archive: string;

  // electron-builder checks the whole configuration against its schema, then packs the app around a dummy runtime.
  beforeAll(async () => {
    const [runtime, output] = [scratchFolder(), scratchFolder()];
    mkdirSync(join(runtime, 'resources'));
    copyFileSync(findTool('true')!, join(runtime, 'electron'));
    const settings = [`-c.electronDist=${runtime}`, `-c.directories.output=${output}`];
    const words = ['--config', 'build/electron-builder.yml', '--linux', 'dir', '--x64', ...settings];
    await run('node_modules/.bin/electron-builder', words, { env: { ...process.env, NO_UPDATE_NOTIFIER: '1' } });
    archive = join(output, 'linux-unpacked/resources/app.asar');
    unpacked = `${archive}.unpacked`;
  }, SLOW.timeout);

  it('holds the built app and its libraries, and no sources or tools', async () => {
    const files = (await run('node_modules/.bin/asar', ['list', archive])).stdout.trim().split('\n');
    expect(new Set(files.map((file) => file.split('/')[1]))).toEqual(new Set(['dist', 'node_modules', 'package.json']));
    expect(files.filter((file) => /^\/node_modules\/(cap|electron|esbuild|vite)$/.test(file))).toEqual([]);
    const needed = ['electron/main.js', 'electron/preload.cjs', 'electron/tray.png', 'probe-worker.js'];
    expect(needed.filter((name) => !existsSync(join(unpacked, 'dist', name)))).toEqual([]);
  });

  it('runs the probe and the pages from its unpacked files', async () => {
    await expectWorking([process.execPath, join(unpacked, 'dist/remora.js')]);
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
