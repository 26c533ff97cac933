/** Told the share of a file that has been copied, from 0 to 1. */
export type Progress = (fraction: number) => void;

/** `fetch` can't report how far an upload is. */
function post<Reply>(action: string, name: string, body?: File, onProgress?: Progress): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', `${action}?${new URLSearchParams({ name })}`);
    request.upload.onprogress = ({ loaded, total }) => onProgress?.(total > 0 ? loaded / total : 0);
    request.onerror = () => reject(new Error(`Can't transfer ${name}. Check that it is a file and that Remora runs.`));
    request.onload = () => {
      if (request.status === 200) resolve(JSON.parse(request.responseText) as Reply);
      else reject(new Error(request.responseText));
    };
    request.send(body);
  });
}

/** The browser's own file dialog. It shows every file, because captures have any extension or none. */
export function chooseFile(): Promise<File | undefined> {
  return new Promise((resolve) => {
    const input = document.createElement('input');
    input.type = 'file';
    input.onchange = () => resolve(input.files?.[0]);
    input.oncancel = () => resolve(undefined);
    input.click();
  });
}

export async function upload(file: File, onProgress?: Progress): Promise<string> {
  const { path } = await post<{ path: string }>('upload', file.name, file, onProgress);
  return path;
}

export async function download<Result>(name: string, write: (path: string) => Promise<Result>): Promise<Result> {
  const { id, path } = await post<{ id: string; path: string }>('download', name);
  const result = await write(path);
  Object.assign(document.createElement('a'), { href: `download?id=${id}`, download: name }).click();
  return result;
}
