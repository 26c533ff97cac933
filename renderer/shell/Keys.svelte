<script lang="ts">
  import { bridge } from '../lib/bridge.ts';
  import Dialog from '../lib/components/Dialog.svelte';
  import { COMMAND_KEY } from './keyboard.ts';

  const { onclose }: { onclose: () => void } = $props();

  const command = (key: string): string[] => [`${COMMAND_KEY} ${key}`];
  const SECTIONS: Record<string, [keys: string[], does: string][]> = {
    Anywhere: [
      [command('K'), 'Go to a page, host, site or action'],
      ...(bridge.desktop ? [[command('1–6'), 'Go to a place of the sidebar'] satisfies [string[], string]] : []),
      [['F6'], 'Switch between the sidebar and the page’s table'],
      [command('F'), 'Search the table'],
      [command('O'), 'Open a file'],
      [command('S'), 'Save packets'],
      [['?'], 'Show these keys'],
    ],
    'In the sidebar': [
      [['↑', '↓'], 'Move'],
      [['Enter'], 'Open the page'],
      [['→'], 'Go to its table'],
    ],
    'In a table': [
      [['↑', '↓', 'Home', 'End'], 'Move'],
      [['Enter'], 'Open the row'],
      [['Space'], 'Open the row’s menu'],
    ],
  };
</script>

<Dialog title="Keys" {onclose}>
  {#each Object.entries(SECTIONS) as [title, rows] (title)}
    <section>
      <h3 class="muted">{title}</h3>
      <dl>
        {#each rows as [keys, does] (does)}
          <dt>{does}</dt>
          <dd class="row">
            {#each keys as key (key)}<kbd>{key}</kbd>{/each}
          </dd>
        {/each}
      </dl>
    </section>
  {/each}
</Dialog>

<style>
  h3 {
    margin-bottom: 6px;
    font-size: 12px;
  }

  dl {
    display: grid;
    grid-template-columns: 1fr auto;
    gap: 6px 16px;
  }

  dd {
    justify-content: end;
    gap: 4px;
  }
</style>
