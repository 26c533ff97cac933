import { expect, test } from 'vitest';
import { varbindOf } from '../../../core/rmon/mib/values.ts';
import { clearTextWarnings } from '../../../core/snmp/exposure.ts';
import { route } from '../../../core/snmp/notifier.ts';
import { listenSchema, sharingSchema, targetSchema } from '../../../core/snmp/settings.ts';
import { securityOf } from '../../../core/snmp/targets.ts';
import { HC_ALARM_MIB } from '../../../mibs/hc-alarm-mib.ts';
import { OPS } from '../../support/agent.ts';

test.each([
  ['1161', '127.0.0.1:1161'],
  [':0', '127.0.0.1:0'],
  ['localhost:5', '127.0.0.1:5'],
  ['0.0.0.0', '0.0.0.0:161'],
  ['::', '[::]:161'],
  ['udp://[::1]:7', '[::1]:7'],
  ['example.org:161', undefined],
  ['127.0.0.1:65536', undefined],
  ['127.1:161', undefined],
  ['', undefined],
])('the address "%s" is %s', (given, meant) => expect(listenSchema.safeParse(given).data).toBe(meant));

test('a target never borrows a community that can write', () => {
  const target = targetSchema.parse({ address: 'nms.example' });
  const communities = [
    { name: 'both', access: 'read' },
    { name: 'both', access: 'write' },
  ] as const;
  expect(securityOf(target, { communities, users: [] })).toEqual({
    version: 'v2c',
    community: new TextEncoder().encode('remora'),
  });
  expect(securityOf(target, { communities, users: [OPS] })).toEqual({ version: 'v3', user: OPS });
});

test('a notification with a Counter64 goes once to each destination but those of v1', () => {
  const { hcAlarmAbsValue } = HC_ALARM_MIB.tables.hcAlarmTable.columns;
  const raised = {
    type: HC_ALARM_MIB.notifications.hcRisingAlarm,
    varbinds: [varbindOf(hcAlarmAbsValue, [1], 5)],
    ticks: 0,
  };
  const row = { endpoint: { host: '192.0.2.1', port: 162 }, community: Uint8Array.of(97) };
  const targets = (['v1', 'v2c'] as const).map((version) => ({
    endpoint: row.endpoint,
    type: 'trap' as const,
    security: { version, community: row.community },
  }));
  expect(route(raised, targets, [row])).toEqual([targets[1]]);
});

test.each([
  [0, {}],
  [0, { listen: ['[::1]:161', '127.9.9.9:161'] }],
  [1, { listen: ['0.0.0.0:161'] }],
  [0, { listen: ['0.0.0.0:161'], enabled: false }],
  [0, { listen: ['0.0.0.0:161'], communities: [] }],
  [1, { targets: [{ address: 'nms.example' }, { address: 'localhost' }, { address: '192.0.2.1', user: 'ops' }] }],
])('there are %i clear-text warnings for %j', (count, change) => {
  const settings = {
    enabled: true,
    listen: ['127.0.0.1:161'],
    communities: [{ name: 'c' }],
    users: [OPS],
    targets: [],
    ...change,
  };
  expect(clearTextWarnings(sharingSchema.parse(settings))).toHaveLength(count);
});
