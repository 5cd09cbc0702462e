import type { AdapterSettings, UploadOptions } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { causeOf } from '../../model/json.js';

function dataUrl(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as string);
    reader.onerror = () =>
      reject(new Fault('server', `A file cannot be read (${causeOf(reader.error)})`));
    reader.readAsDataURL(file);
  });
}

/** The file's URL at `place`. Without one, a `data:` URL, which is stored and sent with its message. */
export async function attach(
  file: File,
  place: string | undefined,
  settings: AdapterSettings,
  options: UploadOptions,
): Promise<string> {
  if (!place) return dataUrl(file);
  const [{ uploadFile }, headers] = await Promise.all([
    import('../upload.js'),
    settings.headers(),
  ]).catch((error) => {
    throw new Fault('unreachable', `Cannot start an upload: ${causeOf(error)}`);
  });
  const credentials = settings.option('credentials') === 'include';
  return uploadFile(new URL(place, settings.endpoint), file, { ...options, headers, credentials });
}
