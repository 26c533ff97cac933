import type { GroupContext } from '../../rmon/context.ts';
import { Names } from './names.ts';

export function learnNames({ sources }: GroupContext): Names {
  const names = new Names();
  sources.monitoring.listen((source) => {
    // A VLAN's frames have already come by on their interface.
    if (source.kind !== 'vlan') source.watch((frame, flow) => names.learn(frame, flow));
  });
  return names;
}
