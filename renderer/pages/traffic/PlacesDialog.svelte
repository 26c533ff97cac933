<script lang="ts">
  import { Async, call, Dialog, Field, poll } from '../../lib/index.ts';

  const { onclose }: { onclose: () => void } = $props();

  const data = poll(() => call('connections.places', {}), { every: Infinity });
  let paths = $derived(data.value?.files.join('\n') ?? '');

  const save = (): Promise<void> =>
    call('connections.usePlaces', { files: paths.split('\n').flatMap((line) => line.trim() || []) });
</script>

<Dialog
  title="Countries and networks"
  subtitle="They come from files on this machine. Nothing is looked up online."
  onsubmit={save}
  {onclose}
>
  <Async of={data}>
    {#snippet children({ sources })}
      <dl class="facts">
        {#each sources as { name, date, credit }, at (at)}
          <dt>{name}</dt>
          <dd>
            As of {date}{#if credit}<div class="credit muted">{credit}</div>{/if}
          </dd>
        {/each}
      </dl>
      <Field label="Your own .mmdb files" hint="A path on each line. They are asked first.">
        <textarea rows="2" class="mono" bind:value={paths}></textarea>
      </Field>
    {/snippet}
  </Async>
</Dialog>

<style>
  dl.facts dd {
    font-variant-numeric: normal;
  }

  .credit {
    font-size: 12px;
  }
</style>
