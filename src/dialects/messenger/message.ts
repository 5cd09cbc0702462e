import type { CardBlock } from '../../model/blocks.js';
import type { Field } from '../field.js';
import { cardsOf, mediaOf, textBlocks, type Content, type Media } from '../parts.js';
import { readButtons, readLink, readQuickReplies, type MakeReply } from './buttons.js';
import { readBoardingPasses } from './pass.js';
import { readReceipt } from './receipt.js';

function readMedia(kind: string | undefined, source: Field): Media | undefined {
  const stored = source.get('attachment_id');
  return stored.present && !source.get('url').present
    ? stored.report('only Messenger can fetch this, so send a url instead')
    : mediaOf(kind, source.get('url'));
}

function readCard(element: Field, reply: MakeReply): CardBlock[] {
  const title = element.object().get('title').text();
  const text = element.get('subtitle').text();
  const url = element.get('image_url').url('media');
  const action = element.get('default_action').object();
  const link = action.present ? readLink(action, 'this link') : undefined;
  const buttons = readButtons(element, reply, { text: title, url: link?.url });
  if (!title && !text && !url && !buttons.length) {
    return element.get('title').report('missing, so this card is left out') ?? [];
  }
  return [
    { kind: 'card', media: url ? { kind: 'image', url } : undefined, title, text, link, buttons },
  ];
}

function readCards(template: Field, reply: MakeReply): CardBlock[] {
  const elements = template.get('elements');
  const items = elements.items();
  if (!items.length) elements.report('missing or empty, so this template is left out');
  return items.flatMap((element) => readCard(element, reply));
}

const templates: Record<string, (template: Field, reply: MakeReply) => Content> = {
  button: (template, reply) => ({
    blocks: textBlocks(template.get('text').text()),
    buttons: readButtons(template, reply),
  }),
  generic(template, reply) {
    const square = template.get('image_aspect_ratio').word() === 'square';
    const cards = readCards(template, reply).map((card) =>
      square && card.media?.kind === 'image'
        ? { ...card, media: { ...card.media, ratio: 1 } }
        : card,
    );
    return { blocks: cardsOf(cards) };
  },
  list(template, reply) {
    const rows = readCards(template, reply);
    const compact = template.get('top_element_style').word() === 'compact';
    const header = compact || rows.length < 2 ? undefined : rows.shift();
    return {
      blocks: rows.length ? [{ kind: 'list', header, sections: [{ rows }] }] : [],
      buttons: readButtons(template, reply),
    };
  },
  media(template, reply) {
    const elements = template.get('elements').items();
    return {
      blocks: elements.flatMap((item) => readMedia(item.get('media_type').word(), item) ?? []),
      buttons: elements.slice(0, 1).flatMap((item) => readButtons(item, reply)),
    };
  },
  receipt: readReceipt,
  airline_boardingpass: readBoardingPasses,
};

function readAttachment(attachment: Field, reply: MakeReply): Content {
  const type = attachment.get('type').word();
  const payload = attachment.get('payload').object();
  const name = payload.get('template_type');
  if (type !== 'template' && !name.present) {
    const media = readMedia(type, payload);
    return { blocks: media ? [media] : [] };
  }
  const key = name.word() ?? '';
  const read = Object.hasOwn(templates, key) ? templates[key] : undefined;
  if (read) return read(payload, reply);
  name.report(`not one of ${Object.keys(templates).join(', ')}, so only its text is shown`);
  return { blocks: textBlocks(payload.get('text', 'intro_message', 'title').text()) };
}

/** Reads the `message` of a Send API request. Whoever carries it decides how replies are made. */
export function readMessage(message: Field, reply: MakeReply): Content {
  const before = message.problems.length;
  const text = textBlocks(message.get('text').text());
  const attached = message
    .get('attachment', 'attachments')
    .items()
    .map((attachment) => readAttachment(attachment, reply));
  const quick = readQuickReplies(message.get('quick_replies'), reply);
  const blocks = [...text, ...attached.flatMap((content) => content.blocks)];
  const buttons = [...attached, quick].flatMap((content) => content.buttons ?? []);
  if (!blocks.length && !buttons.length && !quick.input && message.problems.length === before) {
    message.report('has nothing to show, so it is left out');
  }
  return { blocks, buttons, input: quick.input };
}
