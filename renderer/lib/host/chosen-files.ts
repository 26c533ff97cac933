import { type Progress, upload } from './transfers.ts';

/** A file, or a folder with the files that lie directly in it. */
type Chosen = File | { readonly name: string; readonly files: readonly File[] };

/** The browser's own dialog. It shows every file, because captures have any extension or none. */
export async function choose(kind: 'files' | 'folder'): Promise<Chosen[]> {
  const files = await new Promise<File[]>((resolve) => {
    const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
    input.webkitdirectory = kind === 'folder';
    input.onchange = () => resolve([...(input.files ?? [])]);
    input.oncancel = () => resolve([]);
    input.click();
  });
  if (kind === 'files' || files.length === 0) return files;
  const [name] = files[0].webkitRelativePath.split('/');
  return [{ name, files: files.filter((file) => file.webkitRelativePath === `${name}/${file.name}`) }];
}

async function filesIn(folder: FileSystemDirectoryEntry): Promise<File[]> {
  const reader = folder.createReader();
  const files: File[] = [];
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files;
    for (const entry of entries.filter(({ isFile }) => isFile) as FileSystemFileEntry[]) {
      files.push(await new Promise((resolve, reject) => entry.file(resolve, reject)));
    }
  }
}

/** Call it during the drop event: the browser forgets the items afterwards. */
export function dropped({ items }: DataTransfer): Promise<Chosen[]> {
  const chosen = [...items].map(async (item): Promise<Chosen | null> => {
    const entry = item.webkitGetAsEntry();
    if (!entry?.isDirectory) return item.getAsFile();
    return { name: entry.name, files: await filesIn(entry as FileSystemDirectoryEntry) };
  });
  return Promise.all(chosen).then((all) => all.filter((one) => one !== null));
}

/** Copies them to the probe, and gives their paths there. */
export async function uploadAll(chosen: readonly Chosen[], onProgress: Progress): Promise<string[]> {
  const total = chosen
    .flatMap((one) => (one instanceof File ? one : one.files))
    .reduce((sum, { size }) => sum + size, 0);
  const paths = new Set<string>();
  let done = 0;
  for (const one of chosen) {
    const folder = one instanceof File ? undefined : { folder: one.name, batch: crypto.randomUUID() };
    const files = one instanceof File ? [one] : one.files.filter(({ name }) => !name.startsWith('.'));
    if (files.length === 0) throw new Error(`${one.name} is a folder without capture files`);
    for (const file of files) {
      paths.add(await upload(file, (share) => onProgress((done + share * file.size) / (total || 1)), folder));
      done += file.size;
    }
  }
  return [...paths];
}
