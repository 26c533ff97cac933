<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import FileDown from '@lucide/svelte/icons/file-down';
  import {
    Async,
    Button,
    call,
    Card,
    current,
    Empty,
    href,
    Page,
    period,
    plural,
    route,
    saveFile,
    toast,
    UnlessGap,
  } from '../../lib/index.ts';
  import FindingCard from './FindingCard.svelte';
  import { pollFindings } from './model.ts';

  const findings = pollFindings();
  const count = $derived(findings.value?.length ?? 0);
  const showsSource = $derived(new Set(findings.value?.map(({ source }) => source)).size > 1);

  async function saveReport(): Promise<void> {
    const saved = await saveFile('network-report.html', [{ name: 'Web page', extensions: ['html'] }], (path) =>
      call('problems.saveReport', { ...current.scope, range: period.range, path }),
    );
    if (saved) toast(`Saved the report, with ${plural(saved.findings, 'problem')}`, 'success');
  }
</script>

<Page
  title="Problems"
  subtitle={count > 1 ? `${count} causes, ranked by the time and the clients that they cost` : 'What is wrong, and why'}
>
  {#snippet actions()}
    <Button icon={FileDown} onclick={saveReport}>Save report</Button>
  {/snippet}
  <Async of={findings}>
    {#snippet children(all)}
      {#each all as finding (finding.id)}
        <FindingCard {finding} {showsSource} isChosen={route.params.finding === finding.id} />
      {:else}
        <Card>
          <UnlessGap>
            <Empty
              icon={CircleCheck}
              tone="good"
              title={period.range
                ? 'No problems found in this time'
                : period.isNow
                  ? 'No problems so far'
                  : 'No problems found'}
              text="Remora looks for loss, slow servers and paths, failed connections, trouble with DNS, TLS and DHCP, storms, full links, bad calls and faults of the capture."
            >
              <Button href={href('applications')}>See response times</Button>
            </Empty>
          </UnlessGap>
        </Card>
      {/each}
    {/snippet}
  </Async>
</Page>
