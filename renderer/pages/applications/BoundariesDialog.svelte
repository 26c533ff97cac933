<script lang="ts">
  import { untrack } from 'svelte';
  import { Banner, call, current, Dialog, Field } from '../../lib/index.ts';
  import { MEASURE_WORDS, type ApplicationRow } from './model.ts';

  interface Props {
    application: ApplicationRow;
    onsaved: () => void;
    onclose: () => void;
  }

  const { application, onsaved, onclose }: Props = $props();

  const boundaries = $state(untrack(() => [...application.boundaries]));
  const { unit } = $derived(MEASURE_WORDS[application.orientation]);

  async function save(): Promise<void> {
    const { app, orientation } = application;
    await call('applications.setBoundaries', {
      session: current.session,
      app,
      orientation,
      boundaries: [...boundaries],
    });
    onsaved();
  }
</script>

<Dialog title="Bucket boundaries" subtitle={application.name} {onclose} onsubmit={save}>
  <div class="fields">
    {#each boundaries.keys() as position (position)}
      <Field label="Bucket {position + 1} ends at ({unit})">
        <input type="number" min="0" max="4294967295" required bind:value={boundaries[position]} />
      </Field>
    {/each}
  </div>
  <Banner>This page keeps its figures. The reports that SNMP managers read start again, as RFC 3729 requires.</Banner>
</Dialog>
