import { Field } from '../../dialects/field.js';
import { call } from './server.js';

export interface Department {
  readonly id: string;
  readonly name: string;
  readonly isDefault: boolean;
  readonly hasBot: boolean;
}

/** What the owner set in Tiledesk's dashboard. */
export interface Project {
  readonly name?: string;
  readonly widget: Field;
  readonly departments: readonly Department[];
  /** The project's wording for a translation key, in the visitor's language. */
  label(key: string): string | undefined;
}

/** `base` is the API's address followed by the project id. */
export async function readProject(
  base: string,
  lang: string,
  signal: AbortSignal,
): Promise<Project> {
  const [settings, translations] = await Promise.all([
    call(`${base}/widgets`, { signal }),
    // The widget has words of its own for nearly all of these.
    call(`${base}/labels/${lang.split('-')[0]?.toUpperCase()}`, { signal }).catch(() => ({})),
  ]);
  const root = new Field(settings);
  const labels = new Field(translations);
  const departments = root
    .get('departments')
    .items()
    .flatMap((item) => {
      const id = item.get('_id', 'id').text();
      if (!id) return [];
      const name = item.get('name').text() ?? id;
      const hasBot = item.get('hasBot').flag() ?? item.get('id_bot').present;
      return { id, name, hasBot, isDefault: !!item.get('default').flag() };
    });
  return {
    name: root.get('project').get('name').text(),
    widget: root.get('project').get('widget'),
    departments,
    label: (key) => labels.get(key).text() ?? labels.get('data').get(key).text(),
  };
}
