import Gauge from '@lucide/svelte/icons/gauge';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'QoS',
  icon: Gauge,
  load: () => import('./Qos.svelte'),
  scoped: true,
  collected: true,
});
