import { expect, it, vi } from 'vitest';
import { eventNames } from '../../../src/embed/tiledesk/events.js';
import { methods } from '../../../src/embed/tiledesk/methods.js';
import * as tables from '../../../src/embed/tiledesk/settings.js';
import { codesIn, manualPage, rowsUnder } from '../../support/manual.js';

const listed = (heading: string, verdict: string) =>
  rowsUnder('tiledesk', heading)
    .flatMap(([names, supported]) => (supported === verdict ? codesIn(names!) : []))
    .sort();

it('supports the settings, methods and events that the manual says it does', () => {
  const { attributeBySetting, styleOf, speciallyHandled, allowedInUrl } = tables;
  expect(listed('Settings', 'yes')).toEqual(
    [...Object.keys({ ...attributeBySetting, ...styleOf }), ...speciallyHandled].sort(),
  );
  expect([...listed('Methods', 'yes'), ...listed('Methods', 'no')].sort()).toEqual(
    [...Object.keys(methods), 'reInit', 'restart'].sort(),
  );
  expect(listed('Events', 'yes')).toEqual(eventNames.toSorted());
  expect(codesIn(/in front: (.*)/.exec(manualPage('tiledesk'))![1]!)).toEqual(allowedInUrl);
});

it('warns once of each setting or value that the manual says it lacks, and of no other', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const settings = new tables.TiledeskSettings();
  for (const [names, supported] of rowsUnder('tiledesk', 'Settings')) {
    for (const name of codesIn(names!)) {
      warn.mockClear();
      const [only] = codesIn(supported!);
      if (only) settings.set(name, only);
      expect(warn, name).not.toHaveBeenCalled();
      settings.set(name, 'other');
      settings.set(name, 'another');
      expect(warn.mock.calls, name).toEqual(
        supported === 'yes' ? [] : [[expect.stringContaining(name)]],
      );
    }
  }
});
