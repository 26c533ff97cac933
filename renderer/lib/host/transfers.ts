/** Told the share of a file that has been copied, from 0 to 1. */
export type Progress = (fraction: number) => void;

/** `fetch` can't report how far an upload is. */
function post<Reply>(action: string, query: { name: string }, body?: File, onProgress?: Progress): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', `${action}?${new URLSearchParams(query)}`);
    request.upload.onprogress = ({ loaded, total }) => onProgress?.(total > 0 ? loaded / total : 0);
    request.onerror = () =>
      reject(new Error(`Can't transfer ${query.name}. Check that it is a file and that Remora runs.`));
    request.onload = () => {
      if (request.status === 200) resolve(JSON.parse(request.responseText) as Reply);
      else reject(new Error(request.responseText));
    };
    request.send(body);
  });
}

/** Gives the copy's path, or its folder's if it is one of a batch. */
export async function upload(
  file: File,
  onProgress: Progress,
  into?: { folder: string; batch: string },
): Promise<string> {
  const { path } = await post<{ path: string }>('upload', { name: file.name, ...into }, file, onProgress);
  return path;
}

export async function download<Result>(name: string, write: (path: string) => Promise<Result>): Promise<Result> {
  const { id, path } = await post<{ id: string; path: string }>('download', { name });
  const result = await write(path);
  Object.assign(document.createElement('a'), { href: `download?id=${id}`, download: name }).click();
  return result;
}
