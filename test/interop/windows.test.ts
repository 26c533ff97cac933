import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startApp } from '../support/app.ts';
import { hasExtras, WINDOWS_MODULES, WINDOWS_NODE } from '../support/extras.ts';
import { host, pcapFile, udpFrame } from '../support/frames.ts';
import { run } from '../support/install.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { numeric, snmpTools } from '../support/snmp.ts';
import { hasTools, REMORA } from '../support/tools.ts';
import { Wine } from '../support/wine.ts';

const FRAMES = [53, 53, 123].map((port, n) =>
  udpFrame({ from: host(n + 1, 5000), to: host(9, port) }, Buffer.alloc(30)),
);

describe.skipIf(!hasExtras('wine', WINDOWS_NODE, WINDOWS_MODULES) || !hasTools('snmpget'))(
  "Windows' Node under Wine",
  () => {
    let windows: Wine;
    let files: { here: string; there: string };
    let capture: string;

    beforeAll(async () => {
      windows = new Wine();
      await windows.install();
      files = windows.newFolder('users/Zoë/Mes captures 网络');
      copyFileSync(pcapFile(FRAMES), join(files.here, 'café 1.pcap'));
      capture = `${files.there}\\café 1.pcap`;
    }, 180_000);

    afterAll(() => windows.shutDown());

    async function start(...words: string[]) {
      const app = await startApp(words, { command: windows.remora, env: windows.env });
      onTestFinished(async () => void (await app.stop()));
      return app;
    }

    async function startProbe(stateFolder: string) {
      const agent = ['--snmp', '127.0.0.1:0', '--write-community', 'writer'];
      const app = await start('probe', '--read', capture, ...agent, '--state-dir', stateFolder);
      await expect.poll(() => app.output.stdout).toContain('end frames=3');
      return { ...app, ...snmpTools(app.snmp!) };
    }

    it('reports as on Linux, through the installed command', async () => {
      const words = ['--table', 'hostTable', '--format', 'json'];
      const { stdout } = await run(process.execPath, [REMORA, 'report', join(files.here, 'café 1.pcap'), ...words]);
      const folder = windows.windowsPath(join(windows.installed, 'resources/bin'));
      windows.env.WINEPATH = folder;
      expect(await windows.run('cmd', '/c', 'remora', 'report', capture, ...words)).toBe(stdout);
      expect(JSON.parse(stdout).hostTable).toHaveLength(4);
      await expect(windows.run('cmd', '/c', 'remora', 'reprot')).rejects.toMatchObject({ code: 2 });
    });

    it('extracts from a compressed file, and never over its input', async () => {
      writeFileSync(join(files.here, 'tout.pcap.gz'), gzipSync(readFileSync(pcapFile(FRAMES))));
      const extract = (from: string, to: string) =>
        windows.runRemora('extract', from, '--equation', 'udp.port == 53', '--write', to);
      await extract(`${files.there}\\tout.pcap.gz`, `${files.there}\\résultat.pcap`);
      const words = [
        REMORA,
        'report',
        join(files.here, 'résultat.pcap'),
        '--table',
        'etherStatsTable',
        '--format',
        'json',
      ];
      expect(JSON.parse((await run(process.execPath, words)).stdout).etherStatsTable[0].etherStatsPkts).toBe(2);

      const before = readFileSync(join(files.here, 'café 1.pcap'));
      await expect(extract(capture, capture.toUpperCase())).rejects.toMatchObject({
        stderr: expect.stringMatching(/^remora: /),
      });
      expect(readFileSync(join(files.here, 'café 1.pcap'))).toEqual(before);
    });

    it("names Npcap as what is missing, and gives no other system's advice", async () => {
      const { code, stdout } = await windows.runRemora('doctor').catch((error) => error);
      expect([code, stdout]).toEqual([
        1,
        expect.stringMatching(/^ok .* win32 x64\nFAIL +Npcap.*\n +Fix: install Npcap/),
      ]);
      expect(stdout).not.toMatch(/sudo|apt/);
    });

    it('locks its state folder until it is killed, and loses no answered SET', async () => {
      const state = windows.newFolder('users/Zoë/état du probe');
      const first = await startProbe(state.there);
      await expect(startProbe(state.there.toUpperCase())).rejects.toThrow('is in use by another Remora');
      for (let count = 1; count <= 5; count++) await first.set('sysLocation.0', 's', `rack ${count}`);
      first.process.kill('SIGKILL');
      await once(first.process, 'close');
      expect(readdirSync(state.here).filter((name) => /\.new$|damaged/.test(name))).toEqual([]);

      const second = await startProbe(state.there);
      expect(await second.get('sysLocation.0')).toContain('rack 5');
      expect(second.output.stderr).toBe('');
      second.process.kill('SIGINT');
      expect(await once(second.process, 'close')).toEqual([0, null]);
    });

    it('saves while another program, such as a virus scanner, holds the state file for a moment', async () => {
      const state = windows.newFolder('users/Zoë/scanned');
      const probe = await startProbe(state.there);
      await probe.set('sysLocation.0', 's', 'before');
      const script = `const fs = require('fs'), [, folder] = process.argv;
      fs.openSync(folder + '/state.json', 'r');
      fs.writeFileSync(folder + '/held', '');
      setInterval(() => fs.existsSync(folder + '/state.json.new') && setTimeout(process.exit, 20), 1);
      setTimeout(process.exit, 5000);`;
      const scanner = windows.run(windows.remora[1], '-e', script, state.there);
      await expect.poll(() => readdirSync(state.here)).toContain('held');
      await probe.set('sysLocation.0', 's', 'after').finally(() => scanner);
      expect(readFileSync(join(state.here, 'state.json'), 'utf8')).toContain(Buffer.from('after').toString('hex'));
    });

    it('serves the pages and their calls, and no file outside them', async () => {
      const app = await start('--state-dir', windows.newFolder('users/Zoë/pages').there);
      const page = await (await fetch(app.url)).text();
      const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)![1], app.url));
      expect([script.status, script.headers.get('content-type')]).toEqual([200, 'text/javascript; charset=utf-8']);
      expect((await fetch(`${app.url}..%5cremora.js`)).status).toBe(404);

      const session = await app.call('sessions.openFile', { path: capture });
      await app.call('sessions.openSample', {});
      const ended = async () => (await app.call('sessions.list', {})).filter(({ state }) => state === 'ended');
      await expect.poll(ended).toMatchObject([{ id: session, name: 'café 1.pcap', frames: 3 }, { kind: 'sample' }]);
      expect(await app.call('sessions.recent', {})).toEqual([{ path: capture, name: 'café 1.pcap' }]);
    });

    describe.skipIf(!hasExtras('makensis'))("the installer's own part", () => {
      const ENVIRONMENT = 'HKLM\\System\\CurrentControlSet\\Control\\Session Manager\\Environment';
      const CLASSES = 'HKLM\\Software\\Classes';
      const query = (...words: string[]) => windows.run('reg', 'query', ...words).catch(() => '');
      const path = async () => /REG_EXPAND_SZ +(.*?)\r/.exec(await query(ENVIRONMENT, '/v', 'Path'))![1];
      const setPath = (text: string) =>
        windows.run('reg', 'add', ENVIRONMENT, '/v', 'Path', '/t', 'REG_EXPAND_SZ', '/d', text, '/f');

      async function runMacro(macro: string): Promise<void> {
        const program = windows.drive(`${macro}.exe`);
        const lines = [
          'Target amd64-unicode',
          '!define APP_EXECUTABLE_FILENAME Remora.exe',
          `!include "${resolve('build/installer/windows.nsh')}"`,
          `OutFile "${program}"`,
          'InstallDir "C:\\My Apps\\Remora"',
          'SilentInstall silent',
          'Section',
          'SetShellVarContext all',
          `!insertmacro ${macro}`,
          'SectionEnd',
        ];
        await run('makensis', ['-WX', ...lines.map((line) => `-X${line}`)]);
        await windows.run(program);
      }

      it('offers "Open with" beside Wireshark, puts the command on the PATH once, and takes both back', async () => {
        await windows.run('reg', 'add', `${CLASSES}\\.pcap`, '/ve', '/d', 'wireshark-capture-file', '/f');
        await windows.run('reg', 'add', `${CLASSES}\\.pcapng`, '/ve', '/d', 'Packet capture (pcapng)', '/f');
        const before = await path();
        await runMacro('customInstall');
        await runMacro('customInstall');
        expect(await query(`${CLASSES}\\.pcap`, '/s')).toMatch(
          /wireshark-capture-file[^]*OpenWithProgids\s+Remora\.Capture/,
        );
        expect(await query(`${CLASSES}\\.pcapng`, '/s')).not.toContain('Packet capture');
        expect(await query(`${CLASSES}\\Remora.Capture`, '/s')).toContain('"C:\\My Apps\\Remora\\Remora.exe" "%1"');
        expect(await path()).toBe(`${before};C:\\My Apps\\Remora\\resources\\bin`);

        await runMacro('customUnInstall');
        expect(await query(`${CLASSES}\\.pcap`, '/s')).toMatch(/^(?![^]*Remora)[^]*wireshark-capture-file/);
        expect([await query(`${CLASSES}\\Remora.Capture`), await path()]).toEqual(['', before]);
      });

      it.each([1010, 9000])('never cuts a PATH of %i characters', async (length) => {
        const before = await path();
        const long = `${before};C:\\`.padEnd(length, 'x');
        await setPath(long);
        await runMacro('customInstall');
        expect([long, `${long};C:\\My Apps\\Remora\\resources\\bin`]).toContain(await path());
        await setPath(before);
      });
    });

    it.skipIf(!hasNamespaces())("captures through Wine's wpcap.dll, and the helper ends with the probe", async () => {
      // Wine's server makes the sockets and lists the adapters, so it has to start anew inside the namespace.
      windows.shutDown();
      const network = new Network('eth0');
      onTestFinished(() => {
        windows.shutDown();
        network.close();
      });
      mkdirSync(windows.drive('windows/system32/Npcap'));
      copyFileSync(windows.drive('windows/system32/wpcap.dll'), windows.drive('windows/system32/Npcap/wpcap.dll'));
      const helper = join(windows.unpacked, 'dist/capture-helper.js');
      copyFileSync('test/support/wine-wpcap.cjs', join(windows.unpacked, 'dist/wine-wpcap.cjs'));
      writeFileSync(helper, `import './wine-wpcap.cjs';\n${readFileSync(helper, 'utf8')}`);

      // With no --state-dir, so that the usual folder is tried too.
      const words = ['probe', '--interface', 'eth0', '--snmp', '127.0.0.1:161', '--community', 'c'];
      const probe = network.probe.spawn(windows.wine, [...windows.remora.slice(1), ...words], { env: windows.env });
      let output = '';
      for (const stream of [probe.stdout!, probe.stderr!]) stream.on('data', (chunk) => (output += chunk));
      await expect.poll(() => output).toContain('ready snmp=');
      await network.peer.send('eth0', FRAMES, { loops: 10 });
      const ask = (name: string) =>
        network.probe.run('snmpgetnext', '-v2c', '-cc', '-m', '', '-Oqv', '127.0.0.1', numeric(name));
      await expect.poll(() => ask('etherStatsPkts')).toBe('30\n');
      expect(Number(await ask('etherStatsOctets'))).toBe(30 * (FRAMES[0].length + 4));
      expect(output).not.toContain('warning');

      const captureSockets = () => network.probe.runSync('cat', '/proc/net/packet').trim().split('\n').length - 1;
      expect(captureSockets()).toBe(1);
      probe.kill('SIGKILL');
      await expect.poll(captureSockets).toBe(0);
    });
  },
);
