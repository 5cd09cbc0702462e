// Property names that the chunks use only among themselves, and that the minifier may therefore
// shorten. None may be stored, sent, passed between tabs, or seen by the page or the loader.
const names = {
  marked: `lexer tokenizer inlineQueue inlineTokens blockTokens lastToken inBlockquote inRawBlock
    inLink linkEmitted linkParenPossible emStrong reflink autolink inlineText lheading fences loose
    maskedSrc lastPossibleEmStrongCloserIndex lastPossibleDelCloserIndex escaped codeBlockStyle
    blockSkip spend cited nested`,
  lit: `_$AH _$AM _$AU _$AI _$AA _$AB _$AR _$AN _$AD _$AV _$AC _$AP _$AT _$AS _$AO _$Cv _$Co _$Cl
    _$Ct _$Ci renderBefore creationScope startNode endNode setConnected requestUpdate`,
  ui: `mayLoad linkTarget announce gaveUp redraw restUntil following settle toEnd opensRun closesRun
    newDay preChat renderTray fileBytes inputChars mapTiles mapCredit complain oneOf`,
  conversation: `dispatch onEffect maxAgeMs maxMessages withExtras markRead backOff requeue resuming
    nudge keeper election payloadChars textChars urlChars replyMs typingMs waitMs`,
  dialects: 'mistyped customTypes',
};

const list = Object.values(names).join(' ').split(/\s+/);
const letters = 'etnrisoalcudhpfmgvbywkxETNRISOALCUDHPFMGVBYWKX';

/** Terser's options for one chunk. Every chunk gets the same short name for the same property. */
export function shortNames() {
  const short = (at) => '$_Q'[Math.floor(at / letters.length)] + letters[at % letters.length];
  const props = Object.fromEntries(list.map((name, at) => [`$${name}`, short(at)]));
  const regex = new RegExp(`^(${list.join('|').replaceAll('$', '\\$')})$`);
  return { nameCache: { props: { props } }, mangle: { properties: { regex } } };
}

/** A listed name that `code` also spells out, where it would not be shortened with the rest. */
export function clashIn(code, exports) {
  const spelt = new Set(exports);
  for (const [, quoted, bound] of code.matchAll(/["'`]([\w$]+)["'`]|\s\.(\w+)=\$\{/g)) {
    spelt.add(quoted ?? bound);
  }
  return list.find((name) => spelt.has(name));
}
