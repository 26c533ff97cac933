import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { sampleFrames } from '../../core/sample/index.ts';
import { at, host, udpFrame } from '../support/frames.ts';
import { named, type RunningProbe, startProbe } from '../support/snmp.ts';
import { hasTools, scratchFolder } from '../support/tools.ts';

const EXPORTER = 'prometheus-snmp-exporter';
const MODULE = readFileSync('deploy/snmp-exporter-module.yml', 'utf8');
const metrics: { name: string; oid: string }[] = parse(MODULE).remora.metrics;

const servers: ChildProcess[] = [];

async function startServer(program: string, ...words: string[]): Promise<string> {
  const holder = createServer().listen(0, '127.0.0.1');
  await once(holder, 'listening');
  const address = `127.0.0.1:${(holder.address() as AddressInfo).port}`;
  await once(holder.close(), 'close');
  servers.push(spawn(program, [`--web.listen-address=${address}`, ...words], { stdio: 'ignore' }));
  while (!(await fetch(`http://${address}/metrics`).catch(() => undefined))?.ok) {
    if (servers.at(-1)!.exitCode !== null) throw new Error(`${program} did not start`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  return address;
}

function configFlag(text: string): string {
  const path = join(scratchFolder(), 'config.yml');
  writeFileSync(path, text);
  return `--config.file=${path}`;
}

/** The module with its credentials, as docs/monitoring.md has it for the installed version. */
function exporterConfig(): string {
  const { stdout, stderr } = spawnSync(EXPORTER, ['--version'], { encoding: 'utf8' });
  if (/version 0\.(1\d|2[0-2])\./.test(stdout + stderr))
    return `${MODULE}  version: 2\n  auth: { community: reader }\n`;
  return `auths:\n  remora: { version: 2, community: reader }\nmodules:\n${MODULE.replace(/^(?=.)/gm, '  ')}`;
}

/** An exchange with a DNS server in VLAN 30, marked with DSCP 46. */
function lookUp(id: number, time: number, seconds: number) {
  const [client, server] = [host(1, 5000), host(2, 53)];
  const message = (flags: number) => Buffer.from([0, id, flags, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 97, 0, 0, 1, 0, 1]);
  const marks = { vlan: 30, dscp: 46 };
  return [
    ...at(time, udpFrame({ from: client, to: server, ...marks }, message(0x01))),
    ...at(time + seconds, udpFrame({ from: server, to: client, ...marks }, message(0x81))),
  ];
}

it("gives each of the module's metrics the OID of the object that it is named after", () => {
  expect(metrics.map(({ oid }) => named(`.${oid}`))).toEqual(metrics.map(({ name }) => name));
});

describe.skipIf(!hasTools(EXPORTER, 'prometheus', 'snmpget'))('two probes behind snmp_exporter', () => {
  const sample = [...sampleFrames()].filter(({ time }) => time < 40);
  const firstHalf = sample.filter(({ time }) => time < 20);
  let office: RunningProbe;
  let branch: RunningProbe;
  let exporter: string;

  beforeAll(async () => {
    [office, branch, exporter] = await Promise.all([
      startProbe(),
      startProbe(),
      startServer(EXPORTER, configFlag(exporterConfig())),
    ]);
    await office.feed(firstHalf);
    await branch.feed([...lookUp(1, 0, 0.02), ...lookUp(2, 1, 0.04)]);
  });

  afterAll(async () => {
    for (const server of servers) server.kill('SIGKILL');
    await Promise.all([office?.stop(), branch?.stop()]);
  });

  /** The value of the one series that has this name and these labels. */
  async function scrape({ address }: RunningProbe) {
    const response = await fetch(`http://${exporter}/snmp?module=remora&auth=remora&target=${address}`);
    const lines = (await response.text()).split('\n');
    expect(response.status, lines.join('\n')).toBe(200);
    return (name: string, ...labels: string[]) => {
      const found = lines.filter((line) => line.startsWith(`${name}{`) && labels.every((one) => line.includes(one)));
      expect(found, name).toHaveLength(1);
      return Number(found[0].split(' ').at(-1));
    };
  }

  it('shows each its own counts, under readable labels', async () => {
    expect((await scrape(office))('etherStatsHighCapacityPkts', 'ifName="stdin"')).toBe(firstHalf.length);
    const value = await scrape(branch);
    expect(value('etherStatsHighCapacityPkts', 'ifName="stdin"')).toBe(4);
    // Ethernet, a tag, IPv4, UDP, the message and the FCS.
    expect(value('ifHCInOctets', 'ifName="stdin"')).toBe(4 * (14 + 4 + 20 + 8 + 19 + 4));
    expect(value('protocolDistStatsHighCapacityPkts', 'protocol="any.ip.udp.dns"')).toBe(4);
    expect(value('smonVlanIdStatsTotalHCPkts', 'vlan="30"')).toBe(4);
    expect(value('dsmonStatsInHCPkts', 'dscp="46"')).toBe(4);
    expect(value('remoraAppSuccesses', 'application="dns"', 'kind="1"')).toBe(2);
    expect(value('remoraAppResponseTime', 'application="dns"', 'kind="1"')).toBe(60_000);
  });

  it("lets Prometheus answer every one of the dashboard's queries", async () => {
    const config = parse(readFileSync('deploy/prometheus.yml', 'utf8'));
    const [job] = config.scrape_configs;
    job.scrape_interval = '1s';
    job.static_configs = [{ targets: [office.address, branch.address] }];
    job.relabel_configs.at(-1).replacement = exporter;
    const storage = `--storage.tsdb.path=${scratchFolder()}`;
    const prometheus = await startServer('prometheus', configFlag(stringify(config)), storage);

    const variables = { job: 'remora', probe: '.+', interface: '.+', __rate_interval: '2m' };
    async function valuesOf(expression: string): Promise<number[]> {
      const query = expression.replace(/\$([a-z_]+)/g, (_match, name) => variables[name]);
      const { data, error } = await (
        await fetch(`http://${prometheus}/api/v1/query?${new URLSearchParams({ query })}`)
      ).json();
      if (error) throw new Error(`${query}: ${error}`);
      return data.result.map(({ value }) => Number(value[1]));
    }

    await expect.poll(() => valuesOf('count(count_over_time(sysUpTime[2m]))'), { timeout: 40_000 }).toEqual([2]);
    await office.feed(sample.slice(firstHalf.length));
    const { panels } = JSON.parse(readFileSync('deploy/grafana-dashboard.json', 'utf8'));
    const mayBeZero = /^(Probes silent|Capture drops|Failed transactions)$|DSCP \S+ out/;
    for (const { title, targets } of panels) {
      for (const { expr, legendFormat } of targets) {
        const least = mayBeZero.test(title) || mayBeZero.test(legendFormat) ? 0 : Number.MIN_VALUE;
        await expect
          .poll(async () => Math.max(...(await valuesOf(expr))), { message: title })
          .toBeGreaterThanOrEqual(least);
      }
    }
    const collected = await Promise.all(metrics.map(({ name }) => valuesOf(`last_over_time(${name}[2m])`)));
    expect(metrics.filter((_, i) => collected[i].length < 2)).toEqual([]);
  });
});
