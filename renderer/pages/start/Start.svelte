<script lang="ts">
  import FileIcon from '@lucide/svelte/icons/file';
  import FlaskConical from '@lucide/svelte/icons/flask-conical';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import { Button, Card } from '../../lib/index.ts';
  import { openPickedFile, openPickedFolder, openSample } from '../../lib/state/sessions.svelte.ts';
  import HistoryCard from './HistoryCard.svelte';
  import Interfaces from './Interfaces.svelte';
  import RecentFiles from './RecentFiles.svelte';
</script>

<div class="start stack">
  <header>
    <h1>See what is on your network</h1>
    <p class="muted">Who is using it, for which site and program, and what is wrong.</p>
  </header>
  <div class="grid">
    <div class="main stack">
      <Interfaces />
      <HistoryCard />
    </div>
    <div class="side stack">
      <Card title="Open a capture file">
        <p class="muted">
          pcap, pcapng and more, also compressed. Several files or a folder open as one capture. You can drop them
          anywhere in this window.
        </p>
        <div class="row">
          <Button icon={FileIcon} onclick={openPickedFile}>Open files</Button>
          <Button icon={FolderOpen} onclick={openPickedFolder}>Open folder</Button>
        </div>
      </Card>
      <Card title="New here?">
        <p class="muted">
          Five minutes in a made-up office, with a slow server, a backup and a broadcast storm to find.
        </p>
        <Button variant="primary" icon={FlaskConical} onclick={openSample}>Try the sample</Button>
      </Card>
      <RecentFiles />
    </div>
  </div>
</div>

<style>
  .start {
    max-width: 1120px;
    margin: 0 auto;
    padding: clamp(20px, 7vh, 110px) 28px 28px;
  }

  header {
    margin-bottom: 12px;
  }

  h1 {
    font-size: 26px;
    font-weight: 680;
    letter-spacing: -0.025em;
  }

  header p {
    font-size: 15px;
  }

  .main {
    grid-column: span 8;
  }

  .side .row {
    flex-wrap: wrap;
  }

  .side {
    grid-column: span 4;
  }

  .side p {
    margin-bottom: 12px;
  }

  @media (width < 1000px) {
    .main,
    .side {
      grid-column: 1 / -1;
    }
  }
</style>
