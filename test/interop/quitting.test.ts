import { describe, expect, it, onTestFinished } from 'vitest';
import { startApp } from '../support/app.ts';
import { host, udpFrame } from '../support/frames.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { hasTools, REMORA } from '../support/tools.ts';

const CTRL_C = '\x03';

describe.skipIf(!hasNamespaces() || !hasTools('script'))('Ctrl+C at a terminal', () => {
  it('asks first when a buffer is unsaved', async () => {
    const network = new Network('eth0');
    onTestFinished(() => network.close());
    // `script` gives it a terminal.
    const inTerminal = ['sh', '-c', 'exec script -qefc "exec $*" /dev/null', 'sh', process.execPath, REMORA];
    const [program, words] = network.probe.command(inTerminal[0], inTerminal.slice(1));
    const app = await startApp([], { command: [program, ...words] });
    onTestFinished(() => void app.process.kill());
    await network.probe.forward(Number(new URL(app.url).port));

    const { session, source } = await app.call('sessions.startCapture', { name: 'eth0' });
    await app.call('captures.start', { session, source, equation: 'port 53' });
    await network.peer.send('eth0', [udpFrame({ from: host(1), to: host(2, 53) }, Buffer.alloc(20))]);
    await expect.poll(() => app.call('captures.unsaved', {})).toHaveLength(1);

    app.process.stdin!.write(CTRL_C);
    await expect.poll(() => app.output.stdout).toContain('not saved: port 53 (1). Press Ctrl+C again');
    await network.peer.send('eth0', [udpFrame({ from: host(1), to: host(2, 53) }, Buffer.alloc(20))]);
    await expect.poll(() => app.call('captures.unsaved', {})).toMatchObject([{ packets: 2 }]);

    const pressAgain = () => app.process.exitCode ?? void app.process.stdin!.write(CTRL_C);
    app.process.stdin!.on('error', () => {});
    await expect.poll(pressAgain, { interval: 700 }).toBe(0);
  });
});
