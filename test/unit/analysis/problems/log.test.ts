import { expect, test } from 'vitest';
import { diagnose } from '../../../../core/analysis/problems/diagnose.ts';
import { SymptomLog } from '../../../../core/analysis/problems/log.ts';
import { type Sign, type Symptom } from '../../../../core/analysis/problems/symptom.ts';
import { Directory } from '../../../../core/decode/directory/directory.ts';
import { compileEquation } from '../../../../core/equation/filter.ts';
import { connectionCondition } from '../../../../core/equation/connections.ts';
import { CATALOG } from '../../../../core/protocols/index.ts';
import { Random } from '../../../../core/sample/random.ts';

const symptom = (time: number, more: Partial<Symptom>): Symptom => ({
  server: '',
  port: 0,
  client: '',
  name: '',
  detail: '',
  example: '',
  sign: 'refused',
  source: 'eth0',
  start: time,
  end: time,
  count: 1,
  seconds: 1,
  value: 1,
  ...more,
});
const countOf = ({ symptoms }: SymptomLog) => symptoms.reduce((sum, { count }) => sum + count, 0);

test('a flood from many addresses loses detail, but no count', () => {
  const log = new SymptomLog();
  for (let i = 0; i < 20_000; i++)
    log.add(symptom(i / 10, { client: `10.0.${i >> 8}.${i & 255}`, server: '10.9.9.9', port: i }));
  expect(log.symptoms.length).toBeLessThan(1100);
  expect(log.symptoms.at(-1)).toMatchObject({ server: '10.9.9.9', client: '', port: 0 });
  expect(countOf(log)).toBe(20_000);
});

test('a full log gets coarser before it forgets, and says since when it is whole', () => {
  const log = new SymptomLog(1000, 100);
  let second = 0;
  while (second < 3000) log.add(symptom(1000 * second++, {}));
  expect([countOf(log), log.since]).toEqual([3000, -Infinity]);
  while (second < 9000) log.add(symptom(1000 * second++, {}));
  expect(log.symptoms.length).toBeLessThanOrEqual(100);
  expect(countOf(log)).toBe(9000 - 1 - log.since / 1000);
});

const SIGNS =
  'lost far slow-answer no-room refused no-handshake no-answer reset dns-slow dns-error dns-silent tls-failed http-error dhcp-silent dhcp-rival address-claimed broadcasts too-big-lost too-big-told saturated voice-lost voice-jitter dropped missed one-way duplicated'.split(
    ' ',
  ) as Sign[];

test('any symptoms give whole sentences, distinct ids, and equations that both lists take', () => {
  const random = new Random(18);
  const directory = new Directory(CATALOG);
  const kinds = new Set<string>();
  for (let round = 0; round < 300; round++) {
    const signs = [random.pick(SIGNS), random.pick(SIGNS)];
    const hosts = random.pick([1, 2, 30]);
    const address = (net: number) =>
      (random.chance(0.3) ? `2001:db8:${net}::` : `10.0.${net}.`) + random.integer(1, hosts);
    const symptoms = Array.from({ length: random.integer(1, 120) }, () => {
      const ends = {
        server: address(1),
        client: address(2),
        port: random.integer(1, hosts),
        example: '10.0.0.254',
      };
      // A crowded second keeps no subject.
      return symptom(random.integer(0, 90_000), {
        ...(round % 10 ? ends : {}),
        sign: random.pick(signs),
        detail: '1400',
        count: random.pick([1, 1, 900]),
      });
    }).sort((a, b) => a.end - b.end);
    const findings = diagnose(symptoms, { from: 0, to: 90_000 });
    expect(new Set(findings.map(({ id }) => id)).size).toBe(findings.length);
    for (const { kind, text, advice, equation, hasConnections, chart } of findings) {
      kinds.add(kind);
      expect(`${text} ${advice} ${chart.values}`).not.toMatch(/undefined|NaN|Infinity| {2}| [,.:]|^[ :]/);
      if (equation) compileEquation(equation, directory);
      if (hasConnections) connectionCondition(equation, directory);
    }
  }
  expect(kinds.size).toBe(17);
});
