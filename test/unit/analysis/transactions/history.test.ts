import { expect, test } from 'vitest';
import { Random } from '../../../../core/sample/random.ts';
import { History, snapshotOf } from '../../../../core/analysis/transactions/history.ts';
import { NO_SERVICE } from '../../../../core/analysis/transactions/service.ts';
import { SUBJECT_LENGTH, Transaction } from '../../../../core/analysis/transactions/transaction.ts';

/** Only an open transaction has a use for these. */
const WORKING_FIELDS = ['command', 'patience', 'position', 'key', 'isCutByServer'];

/** Every other field gets a value of its own, so that one which the history leaves out or mixes up shows. */
function finished(random: Random): Transaction {
  const one = new Transaction();
  for (const [field, value] of Object.entries(one)) {
    if (WORKING_FIELDS.includes(field)) continue;
    if (typeof value === 'number') Object.assign(one, { [field]: random.word() | 0 });
    if (typeof value === 'boolean') Object.assign(one, { [field]: random.chance(0.5) });
  }
  const service = () => ({ ...NO_SERVICE, index: random.word() });
  one.nameSubject(
    Uint8Array.from({ length: SUBJECT_LENGTH }, () => random.word()),
    0,
    random.integer(1, SUBJECT_LENGTH),
  );
  return Object.assign(one, {
    service: service(),
    verb: service(),
    pages: [{ service: service() }],
    addresses: one.addresses.map(() => random.word() | 0),
    endedAt: 1.7e15 + 0.25,
    responseOctets: 2 ** 40 + 1,
  });
}

test('the history gives back the last transactions whole and in order, also after a change of size', () => {
  const random = new Random(3729);
  const history = new History();
  let [model, capacity] = [[] as Transaction[], 0];
  for (let step = 0; step < 600; step++) {
    if (random.chance(0.05)) history.resize((capacity = random.integer(0, 12)));
    else history.add(model[model.push(finished(random)) - 1]);
    model = model.slice(Math.max(0, model.length - capacity));
    if (random.chance(0.3)) expect(history.list()).toEqual(model);
  }
});

test('a snapshot stays as it is when its record is reused', () => {
  const record = finished(new Random(1));
  const snapshot = snapshotOf(record);
  record.nameSubject(Uint8Array.of(1, 2, 3), 0, 3);
  record.addresses.fill(0);
  snapshotOf(record);
  expect(snapshot).toEqual(finished(new Random(1)));
});
