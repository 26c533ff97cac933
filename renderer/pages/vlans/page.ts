import Layers from '@lucide/svelte/icons/layers';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'VLANs',
  icon: Layers,
  load: () => import('./Vlans.svelte'),
});
