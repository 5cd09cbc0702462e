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
  readonly id: string;
  readonly name?: string;
  readonly widget: Field;
  /** The server's whole answer, for what only `launch.js` reads. */
  readonly answer: Field;
  readonly departments: readonly Department[];
  readonly bannedUsers: readonly string[];
  /** The visitor's address as the server sees it. Bots get a country only when it is sent back. */
  readonly visitorIp?: string;
  /** The project's wording for a translation key, in the visitor's language. */
  label(key: string): string | undefined;
}

export async function readProject(
  api: string,
  id: string,
  lang: string,
  signal: AbortSignal,
): Promise<Project> {
  const [settings, translations] = await Promise.all([
    call(`${api}${id}/widgets`, { signal }),
    // The widget has words of its own for nearly all of these.
    call(`${api}${id}/labels/${lang.split('-')[0]?.toUpperCase()}`, { signal }).catch(() => ({})),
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
  const project = root.get('project');
  return {
    id,
    name: project.get('name').text(),
    widget: project.get('widget'),
    answer: root,
    departments,
    bannedUsers: project
      .get('bannedUsers')
      .items(Infinity)
      .flatMap((ban) => ban.get('id').text() ?? []),
    // Each proxy on the way adds its own address after the visitor's.
    visitorIp: root.get('ip').text()?.split(',')[0]?.trim(),
    label: (key) => labels.get(key).text() ?? labels.get('data').get(key).text(),
  };
}

/** A feature is on unless the element's attribute turns it off or, without one, the dashboard. */
export function isEnabled(attribute: boolean | undefined, dashboard: Field): boolean {
  return attribute ?? dashboard.flag() !== false;
}

/** The department that the owner named, else all that a visitor could be sent to. */
export function departmentsOf({ departments }: Project, named?: string): readonly Department[] {
  const chosen = departments.filter(({ id }) => id === named);
  const offered = departments.filter(({ isDefault }) => !isDefault);
  return chosen.length ? chosen : offered.length ? offered : departments;
}
