<script lang="ts">
  import Pencil from '@lucide/svelte/icons/pencil';
  import { Async, call, Card, current, href, poll, SearchBox } from '../../lib/index.ts';

  const { shown }: { shown: string } = $props();

  let search = $state('');
  const catalog = poll(() => call('tables.catalog', { session: current.session }), { every: Infinity });

  const matching = $derived(
    (catalog.value ?? []).filter(({ name, module }) =>
      `${name} ${module}`.toLowerCase().includes(search.trim().toLowerCase()),
    ),
  );
  const modules = $derived([...new Set(matching.map(({ module }) => module))]);

  const reveal = (link: HTMLElement): void => link.scrollIntoView({ block: 'nearest' });
</script>

{#snippet entry(name: string, label: string, creatable: boolean)}
  <a
    class="row"
    href={href('tables', { table: name })}
    title={creatable ? `${label}: you can add rows` : label}
    aria-current={name === shown || undefined}
    {@attach name === shown && reveal}
  >
    <span class="truncate spacer">{label}</span>
    {#if creatable}<Pencil size={11} />{/if}
  </a>
{/snippet}

<Card fill flush>
  <div class="search"><SearchBox label="Find a table" placeholder="Find a table" bind:value={search} /></div>
  <Async of={catalog}>
    <nav aria-label="Tables">
      {@render entry('scalars', 'Scalars of every module', false)}
      {#each modules as module (module)}
        <h2>{module}</h2>
        {#each matching.filter((table) => table.module === module) as { name, creatable } (name)}
          {@render entry(name, name, creatable)}
        {/each}
      {:else}
        <p class="muted">No table has that name.</p>
      {/each}
    </nav>
  </Async>
</Card>

<style>
  .search {
    padding: 10px;
    border-bottom: 1px solid var(--border);
  }

  nav {
    padding: 6px;
    overflow-y: auto;
  }

  h2,
  p {
    padding: 12px 8px 4px;
    color: var(--muted);
  }

  h2 {
    font-size: 11px;
  }

  a {
    height: 26px;
    padding: 0 8px;
    border-radius: var(--radius-small);
    color: inherit;
    text-decoration: none;
    outline-offset: -2px;
    scroll-margin: 40px;
  }

  a :global(svg) {
    color: var(--muted);
  }

  a:hover {
    background: var(--hover);
  }

  a[aria-current] {
    background: var(--accent-soft);
    color: var(--accent);
    font-weight: 550;
  }
</style>
