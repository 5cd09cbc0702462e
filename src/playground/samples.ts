export interface Sample {
  readonly title: string;
  readonly source: string;
}

const names: Record<string, string> = {
  tiledesk: 'Tiledesk',
  lime: 'LIME',
  whatsapp: 'WhatsApp',
  manychat: 'ManyChat',
  absolutchat: 'AbsolutChat',
};

export const dialectName = (id: string): string =>
  names[id] ?? id.charAt(0).toUpperCase() + id.slice(1);

const files = import.meta.glob<{ title: string; payload: unknown }[]>('../../demo/samples/*.json', {
  eager: true,
  import: 'default',
});

const leading = [names.lime, names.tiledesk];

/** Every dialect's examples: Tiledesk's, LIME's, and the rest by name. */
export const sampleGroups = Object.entries(files)
  .map(([path, entries]) => ({
    name: dialectName(path.replace(/^.*\/|\.json$/g, '')),
    samples: entries.map(({ title, payload }): Sample => ({
      title,
      source: typeof payload === 'string' ? payload : JSON.stringify(payload, null, 2),
    })),
  }))
  .sort((a, b) => leading.indexOf(b.name) - leading.indexOf(a.name));

export const welcome = `{
  "text": "Welcome to **Fernhill**. Edit this message, paste your own, or pick an example.",
  "type": "image",
  "metadata": { "src": "media/monstera.svg", "name": "A monstera" },
  "attributes": {
    "attachment": {
      "type": "template",
      "buttons": [
        { "type": "text", "value": "Find a plant" },
        { "type": "action", "value": "Track my order", "action": "track" }
      ]
    }
  }
}
`;
