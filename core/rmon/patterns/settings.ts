import type { MibObject } from '../../../mibs/module.ts';
import type { Syntax } from '../../../mibs/syntax.ts';
import type { Oid } from '../mib/oid.ts';
import type { Registry } from '../mib/registry.ts';

/** Serves a read-write number that is saved, and returns where its value is. `use` hears of the first value too. */
export function numberSetting(
  registry: Registry,
  object: MibObject<Syntax<'Unsigned32' | 'Integer32'>>,
  initial: number,
  use?: (value: number) => void,
): { readonly value: number } {
  const setting = { value: initial };
  const apply = (value: number): void => {
    setting.value = value;
    use?.(value);
  };
  registry.scalar(object, () => setting.value, { apply });
  apply(initial);
  return setting;
}

/** Drops saved values that no longer apply. If that fails they stay, and wait at each start for a row that has gone. */
export function forgetSaved(registry: Registry, name: string, index: Oid): void {
  try {
    registry.save?.([{ name, index }]);
  } catch {
    // The store reports its own trouble.
  }
}
