import Bell from '@lucide/svelte/icons/bell';
import { definePage } from '../../lib/page.ts';

export default definePage({ title: 'Alarms', icon: Bell, load: () => import('./Alarms.svelte'), scoped: true });
