import { defineModule } from './module.ts';
import { REMORA_ROOT } from './remora-root.ts';

export const REMORA_MIB = defineModule({
  name: 'REMORA-MIB',
  identity: 'remoraMIB',
  nodes: {
    remoraMIB: `${REMORA_ROOT}.1`,
    remoraNotifications: 'remoraMIB.0',
  },
  scalars: {},
  tables: {},
  notifications: {
    remoraThresholdCrossing: {
      at: 'remoraNotifications.1',
      objects: ['tcaObject', 'tcaObjectDesc', 'tcaThreshold', 'tcaTimeStamp'],
      description: 'A counter in tcaTable has exceeded its threshold. This stands in for the fyiTrap of Bellcore.',
    },
  },
});
