/** What the designer sets. Each is an attribute of the element, but for `placeholder`. */
export const defaultDesign = {
  color: '',
  theme: 'auto',
  lang: '',
  position: 'right',
  'offset-x': '',
  'offset-y': '',
  heading: '',
  subheading: '',
  greeting: '',
  teaser: '',
  placeholder: '',
  avatar: '',
};

export type Design = Readonly<typeof defaultDesign>;

export const designKeys = Object.keys(defaultDesign) as (keyof Design)[];

/** The settings that differ from the widget's own defaults. */
export function changesIn(design: Design): Partial<Design> {
  const changed = designKeys.filter(
    (key) => ![defaultDesign[key], ''].includes(design[key].trim()),
  );
  return Object.fromEntries(changed.map((key) => [key, design[key]]));
}

export function attributesOf(design: Design): Record<string, string> {
  const { placeholder, ...attributes } = changesIn(design);
  return { ...attributes, ...(placeholder && { strings: JSON.stringify({ placeholder }) }) };
}

const entities: Record<string, string> = { '&': 'amp', '"': 'quot', '<': 'lt', '>': 'gt' };

/** Braces too, since many sites pass their pages through a template language. */
const escape = (value: string): string =>
  value.replace(/[&"<>\n\r]|\{(?=[{%#])/g, (char) => {
    return `&${entities[char] ?? `#${char.charCodeAt(0)}`};`;
  });

/** Why this is no address of a bot, if it is not. */
export function faultOfAddress(endpoint: string): string | undefined {
  if (/^((https?|wss?):\/\/|\/)\S+$/i.test(endpoint.trim())) return undefined;
  return 'Give an address that begins with https://, http://, wss://, ws:// or /.';
}

/** The designer's address may be left empty, and the tag then shows an example. */
export const faultOfOptionalAddress = (endpoint: string): string | undefined =>
  endpoint.trim() ? faultOfAddress(endpoint) : undefined;

/** The script tag to paste into a page. */
export function writeTag(design: Design, endpoint: string): string {
  const attributes = {
    endpoint: faultOfAddress(endpoint) ? 'https://bot.example/chat' : endpoint.trim(),
    ...attributesOf(design),
  };
  const lines = Object.entries(attributes).map(
    ([name, value]) => `  data-${name}="${escape(value)}"`,
  );
  return ['<script', '  src="/tessera/tessera.js"', ...lines, '  async', '></script>'].join('\n');
}
