<script lang="ts">
  import { untrack } from 'svelte';
  import { call, current, Dialog, Field } from '../../lib/index.ts';
  import type { Settings } from './model.ts';

  const { filter, onclose }: { filter?: Settings['filters'][number]; onclose: () => void } = $props();

  const draft = $state(
    untrack(() => ({ url: filter?.url ?? '', server: filter?.server ?? '', match: filter?.match ?? 'prefix' })),
  );

  const save = (): Promise<unknown> =>
    call('applications.saveFilter', { session: current.session, number: filter?.number, ...draft });
</script>

<Dialog title={filter ? 'Edit URL filter' : 'Add URL filter'} {onclose} onsubmit={save}>
  <Field label="Path or URL" hint="Such as /expense, or http://hr.example.com/expense for one site">
    <input type="text" maxlength="900" spellcheck="false" bind:value={draft.url} />
  </Field>
  <div class="fields">
    <Field label="Match">
      <select bind:value={draft.match}>
        <option value="prefix">Every path that starts so</option>
        <option value="exact">Exactly this path</option>
        <option value="stripTrailingSlash">This path, also with a final /</option>
      </select>
    </Field>
    <Field label="Server address" hint="Leave it empty for any server">
      <input type="text" maxlength="45" spellcheck="false" bind:value={draft.server} />
    </Field>
  </div>
</Dialog>
