import EthernetPort from '@lucide/svelte/icons/ethernet-port';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Interfaces',
  icon: EthernetPort,
  load: () => import('./Interfaces.svelte'),
  sessionless: true,
});
