import type { InputOf } from '../../core/api/bridge.ts';
import { call } from './call.ts';
import { current } from './state/current.svelte.ts';
import { attempt, feedback, toast } from './state/feedback.svelte.ts';
import { navigate } from './state/route.svelte.ts';
import { refreshSessions } from './state/sessions.svelte.ts';

const SEARCHING = 'Searching the kept packets…';

/** Goes to the packets of a time, or says that they are gone. */
export async function showPackets(wanted: Omit<InputOf<'packets.recall'>, 'session'>): Promise<void> {
  const searching = setTimeout(() => toast(SEARCHING), 700);
  await attempt(async () => {
    const recalled = await call('packets.recall', { ...wanted, session: current.session || 'live' });
    if (!recalled.found) return toast(recalled.reason, 'warning');
    await refreshSessions();
    current.show(recalled.session);
    navigate('packets', { filter: recalled.filter, at: recalled.at });
    if (recalled.note) toast(recalled.note);
  });
  clearTimeout(searching);
  for (const shown of feedback.toasts) if (shown.text === SEARCHING) feedback.dismiss(shown);
}
