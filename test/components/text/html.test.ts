import { fixtureCleanup } from '@open-wc/testing';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { expectHarmless, hostileUrls, markup, stage } from './draw.js';

afterEach(fixtureCleanup);

const styleOf = (root: ShadowRoot, selector: string) =>
  getComputedStyle(root.querySelector(selector)!);

describe('an HTML message', () => {
  it('applies its styles, also those for the page and for buttons, above the defaults', () => {
    const root = stage().html(`<html><head><title>T</title><STYLE>
      html body { letter-spacing: 2px } button { font-size: 10px } .text-html { font-size: 11px }
      </STYLE><style media="print">p { word-spacing: 9px }</style></head><body>
      <p class="text-html" STYLE = "margin-left: 7px">a style="b"</p>
      <button class="button-html" onclick="window.open('/a?x= style=1')">c</button>
      <div class="img-container"></div><div class="image-container"></div></body></html>`);
    expect(styleOf(root, 'p')).toMatchObject({
      fontSize: '11px',
      letterSpacing: '2px',
      marginLeft: '7px',
      wordSpacing: '0px',
    });
    expect(root.querySelector('p')!.textContent).toBe('a style="b"');
    expect(styleOf(root, 'a')).toMatchObject({ fontSize: '10px', borderRadius: '18px' });
    expect(root.querySelector('a')!.getAttribute('href')).toBe('/a?x= style=1');
    expect(styleOf(root, '.img-container').textAlign).toBe('center');
    expect(styleOf(root, '.image-container').textAlign).toBe('center');
  });

  it.each([
    [`<button onclick="window.open('/a', '_blank')">b</button>`, '_blank'],
    [`<button onClick='open( "/a" ); return false'>b</button>`, '_blank'],
    [`<input type="button" value="b" onclick="window.open('/a','_self')">`, '_self'],
    [`<button onclick="window.location.href = '/a'">b</button>`, '_self'],
  ])('makes a link of %s', (html, target) => {
    const press = vi.fn();
    const link = stage({ press }).html(html).querySelector('a')!;
    expect([link.pathname, link.target, link.part.value, link.text]).toEqual([
      '/a',
      target,
      'button',
      'b',
    ]);
    expect(link.rel).toContain('noopener');
    link.addEventListener('click', (event) => event.preventDefault());
    link.click();
    expect(press.mock.calls[0][0]).toMatchObject({ label: 'b', intent: { url: '/a' } });
  });

  it.each([
    ['<form action="/a">b<input type="password"><textarea></textarea></form>', 'b'],
    [`<button onclick="window.open('javascript:a()')">b</button>`, '‹button disabled=›b‹/›'],
    [`<b onclick="window.open('/a', '_top')">c</b>`, '‹a href=/a›‹b›c‹/›‹/›'],
    ['<p popover part="send" tabindex="1">a</p><dialog open></dialog>', '‹p›a‹/›'],
    [
      '<img src="/refused" srcset="/allowed/a,b 2x, /refused 3x">',
      '‹img alt= srcset=/allowed/a,b 2x›‹/›',
    ],
    ['<video autoplay poster="/refused"></video>', '‹video controls=›‹/›'],
    [
      '<svg><path fill="url(#a)" mask="url(/refused)"/></svg>',
      '‹svg›‹path fill=url("#a") mask=none›‹/›‹/›',
    ],
    ['', ''],
  ])('cleans %s', (html, clean) => expect(markup(stage().html(html))).toBe(clean));

  it.each([
    'background: url(/refused)',
    "background: \\75 R\\l( '/refused' )",
    "background: url('/ref\\75sed')",
    "--a: '/refused'; background: image-set(var(--a) 1x)",
    '--a: url(/refused); background: var(--a)',
    "/* url('/allowed*/ background: url(/refused); /*') */",
  ])('loads nothing refused through %s', (css) => {
    const root = stage().html(`<style>i { ${css} }</style><i></i><b style="${css}"></b>`);
    expect(styleOf(root, 'i').backgroundImage).toBe('none');
    expect(styleOf(root, 'b').backgroundImage).toBe('none');
  });

  it('loads what the owner allows', () => {
    const root = stage().html(`<b style="background: url( '/allowed(1).png' )"></b>`);
    expect(styleOf(root, 'b').backgroundImage).toContain('/allowed%281%29.png');
  });

  it('never holds script, a handler or a forbidden address', () => {
    const tags =
      'a img svg image use math video source table td form button input iframe object style script template noscript area base meta link p'.split(
        ' ',
      );
    const names =
      'href xlink:href src srcset poster background action formaction data style onclick onerror'.split(
        ' ',
      );
    const values = [...hostileUrls, '/allowed'].flatMap((url) => [
      url,
      `window.open('${url}')`,
      `background:url(${url})`,
    ]);
    const opening = fc
      .tuple(
        fc.constantFrom(...tags),
        fc.array(fc.tuple(fc.constantFrom(...names), fc.constantFrom(...values)), { maxLength: 3 }),
      )
      .map(
        ([tag, pairs]) => `<${tag}${pairs.map(([name, value]) => ` ${name}="${value}"`).join('')}>`,
      );
    const other = fc.constantFrom(
      ...tags.map((tag) => `</${tag}>`),
      '<!--',
      '-->',
      '<',
      '"',
      'data-tessera-',
      'a',
    );
    const place = stage();
    fc.assert(
      fc.property(fc.array(fc.oneof(opening, other), { maxLength: 12 }), (pieces) => {
        const root = place.html(pieces.join(''));
        expectHarmless(root);
        for (const styled of root.querySelectorAll('[style], [srcset]')) {
          expect(`${styled.getAttribute('style')}${styled.getAttribute('srcset')}`).not.toContain(
            'refused',
          );
        }
      }),
      { seed: 5, numRuns: 300 },
    );
  });
});
