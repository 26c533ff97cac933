import type { MibObject } from '../../../mibs/module.ts';
import type { Syntax } from '../../../mibs/syntax.ts';
import type { Registry } from './registry.ts';
import { SetError } from './set-error.ts';
import { MAX_INTEGER32 } from './values.ts';

/** A TestAndIncr scalar (RFC 2579): a SET must name its present value, which then grows by one. */
export function serveSpinLock(registry: Registry, object: MibObject<Syntax<'Integer32'>>): void {
  let value = Math.floor(Math.random() * MAX_INTEGER32);
  registry.scalar(object, () => value, {
    transient: true,
    check(given) {
      if (given !== value) throw new SetError('inconsistentValue', `${object.name} has moved on: read it again`);
    },
    apply: (given) => (value = (given + 1) & MAX_INTEGER32),
  });
}
