import MonitorSmartphone from '@lucide/svelte/icons/monitor-smartphone';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Devices',
  icon: MonitorSmartphone,
  load: () => import('./Devices.svelte'),
  scoped: true,
  collected: true,
});
